"""The Data page's controls: every decision about a file that the user can change."""
