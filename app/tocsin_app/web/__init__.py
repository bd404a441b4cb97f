"""The HTTP side of the dashboard: headers, the browser's cookie, and routes outside Dash."""
