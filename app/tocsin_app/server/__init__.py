"""Puts the application together and serves it: headers, the HTTP API, and accounts."""
