"""Tools for maintainers: rebuilding the examples and checking an installation."""
