"""The entry point for gunicorn: `gunicorn --preload tocsin_app.wsgi:application`.

It cannot know which address gunicorn listens on, so it is closed unless TOCSIN_MODE says otherwise.
"""

import gc

from tocsin_app.config import Config
from tocsin_app.server.app import announce_set_up, create_app, start_notices

config = Config.load()
application = create_app(config).server
start_notices(config)
announce_set_up(config, f"http://localhost:8050{config.url_prefix}")
# All that is loaded by now lives for good. Workers need not pause to search it for garbage.
gc.freeze()
