"""The dashboard. `shell` is its frame, and `callbacks` wires it."""
