"""Expected counts: terms, fitting, choosing and diagnostics."""
