"""Run lengths, and the search for k and h."""
