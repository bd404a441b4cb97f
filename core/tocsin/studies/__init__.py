"""Questions about a monitor: which design, how it did in past years, when it would alarm."""
