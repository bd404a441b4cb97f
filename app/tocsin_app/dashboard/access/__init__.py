"""Who is asking, and what they may do. `server.gate` puts the checks before every route."""

from tocsin_app.dashboard.access.browser import owner
from tocsin_app.dashboard.access.prefix import link, local_path
from tocsin_app.dashboard.access.request_limit import limit_long_requests
from tocsin_app.dashboard.access.rights import (
    Right,
    allowed,
    current_account,
    current_name,
    require,
)

__all__ = [
    "Right", "allowed", "current_account", "current_name", "limit_long_requests", "link",
    "local_path", "owner", "require",
]  # fmt: skip
