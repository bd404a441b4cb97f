"""What format 1 called the "auto" model is now "static". The record gains three columns.

A summary's assessment needs the library, so `saved/monitors.py` adds it when it is first asked for.
"""

import json

from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.execute("ALTER TABLE updates ADD COLUMN change TEXT NOT NULL DEFAULT ''")
    op.execute("ALTER TABLE episodes ADD COLUMN kind TEXT NOT NULL DEFAULT ''")
    # Not by a copy of the table: dropping the old one would delete its decisions and notices.
    op.execute("""ALTER TABLE episodes ADD COLUMN "end" DATE NOT NULL DEFAULT '0001-01-01'""")
    op.execute('UPDATE episodes SET "end" = last_alarm')
    connection = op.get_bind()
    for monitor, text in connection.exec_driver_sql("SELECT id, definition FROM monitors").all():
        definition = json.loads(text)
        if (settings := definition["method"]["settings"])["model"] == "auto":
            settings["model"] = "static"
            connection.exec_driver_sql(
                "UPDATE monitors SET definition = ? WHERE id = ?", (json.dumps(definition), monitor)
            )
