"""From what the user has chosen to its analysis, which is kept for the next visit."""
