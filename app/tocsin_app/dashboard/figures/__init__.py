"""Figures, as pure functions of results.

They are plain Plotly dictionaries, which are many times quicker to build than `go.Figure`. Plotly
reads text as markup, so no text from a user's file goes into one.
"""
