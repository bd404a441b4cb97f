"""Accounts, their passwords and tokens, and the pages for signing in."""
