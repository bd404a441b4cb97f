"""What format 1 called the "auto" model is now "static". Adds undoing, conditions and digests.

A summary's assessment needs the library, so it is added when the monitors are first listed.
"""

import json

from alembic import op

revision = "2"
down_revision = "1"

# Episodes and updates are altered, not copied: dropping them would delete the rows under them.
_CHANGES = """
ALTER TABLE contents ADD COLUMN received BLOB;
ALTER TABLE contents ADD COLUMN standings JSON;
ALTER TABLE updates ADD COLUMN change TEXT NOT NULL DEFAULT '';
ALTER TABLE updates ADD COLUMN notes JSON NOT NULL DEFAULT '[]';
ALTER TABLE updates ADD COLUMN undone BOOLEAN NOT NULL DEFAULT 0;
ALTER TABLE episodes ADD COLUMN kind TEXT NOT NULL DEFAULT '';
ALTER TABLE episodes ADD COLUMN "end" DATE NOT NULL DEFAULT '0001-01-01';
ALTER TABLE episodes ADD COLUMN told_pace FLOAT NOT NULL DEFAULT 0;
ALTER TABLE episodes ADD COLUMN changed_at DATETIME;
ALTER TABLE episodes ADD COLUMN observed_before INTEGER NOT NULL DEFAULT 0;
UPDATE episodes SET "end" = last_alarm;
CREATE TABLE earlier_contents (
    id INTEGER NOT NULL PRIMARY KEY,
    update_id INTEGER NOT NULL,
    definition JSON NOT NULL,
    counts BLOB NOT NULL,
    fits BLOB,
    received BLOB,
    FOREIGN KEY(update_id) REFERENCES updates (id) ON DELETE CASCADE
);
CREATE INDEX ix_earlier_contents_update_id ON earlier_contents (update_id);
CREATE TABLE conditions (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    monitor_id INTEGER NOT NULL,
    series TEXT NOT NULL,
    kind TEXT NOT NULL,
    raised_at DATETIME NOT NULL,
    acknowledged_by TEXT,
    FOREIGN KEY(monitor_id) REFERENCES monitors (id) ON DELETE CASCADE
);
CREATE INDEX ix_conditions_monitor_id ON conditions (monitor_id);
ALTER TABLE recipients RENAME TO recipients_1;
CREATE TABLE recipients (
    id INTEGER NOT NULL PRIMARY KEY,
    address TEXT NOT NULL,
    monitor_id INTEGER,
    digest_hour INTEGER,
    FOREIGN KEY(monitor_id) REFERENCES monitors (id) ON DELETE CASCADE
);
CREATE INDEX ix_recipients_monitor_id ON recipients (monitor_id);
INSERT INTO recipients (id, address) SELECT id, address FROM recipients_1;
DROP TABLE recipients_1;
ALTER TABLE notices RENAME TO notices_1;
CREATE TABLE notices (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    monitor_id INTEGER NOT NULL,
    episode_id INTEGER,
    address TEXT NOT NULL,
    "key" TEXT NOT NULL,
    facts JSON NOT NULL,
    in_digest BOOLEAN NOT NULL,
    attempts INTEGER NOT NULL,
    due_at DATETIME NOT NULL,
    sent_at DATETIME,
    problem TEXT,
    FOREIGN KEY(monitor_id) REFERENCES monitors (id) ON DELETE CASCADE,
    FOREIGN KEY(episode_id) REFERENCES episodes (id) ON DELETE CASCADE
);
INSERT INTO notices SELECT
    n.id, monitor_id, episode_id, address, 'tocsin-' || n.id || '-' || first_alarm,
    json_object(
        'event', 'episode', 'series', series, 'onset', onset, 'first_alarm', first_alarm,
        'last_alarm', last_alarm, 'observed', observed, 'expected', expected
    ),
    0, attempts, due_at, sent_at, problem
FROM notices_1 AS n JOIN episodes ON episodes.id = episode_id;
DROP TABLE notices_1;
CREATE INDEX ix_notices_monitor_id ON notices (monitor_id);
CREATE INDEX ix_notices_episode_id ON notices (episode_id)
"""


def upgrade() -> None:
    for statement in _CHANGES.split(";"):
        op.execute(statement)
    connection = op.get_bind()
    for monitor, text in connection.exec_driver_sql("SELECT id, definition FROM monitors").all():
        definition = json.loads(text)
        if (settings := definition["method"]["settings"])["model"] == "auto":
            settings["model"] = "static"
            connection.exec_driver_sql(
                "UPDATE monitors SET definition = ? WHERE id = ?", (json.dumps(definition), monitor)
            )
