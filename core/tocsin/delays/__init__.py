"""Late reports: the share of each period that is in, and what is still to come."""
