"""The first format. Never edit it: add a migration instead."""

from alembic import op

revision = "1"
down_revision = None

_SCHEMA = """
CREATE TABLE monitors (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    version INTEGER NOT NULL,
    definition JSON NOT NULL,
    summary JSON NOT NULL,
    UNIQUE (name)
);
CREATE TABLE recipients (
    id INTEGER NOT NULL,
    address TEXT NOT NULL,
    PRIMARY KEY (id),
    UNIQUE (address)
);
CREATE TABLE server_secrets (
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (name)
);
CREATE TABLE sign_in_failures (
    id INTEGER NOT NULL,
    "key" TEXT NOT NULL,
    at DATETIME NOT NULL,
    PRIMARY KEY (id)
);
CREATE INDEX ix_sign_in_failures_key ON sign_in_failures ("key");
CREATE TABLE users (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    role TEXT NOT NULL,
    password_hash TEXT,
    session_key TEXT NOT NULL,
    UNIQUE (name)
);
CREATE TABLE contents (
    id INTEGER NOT NULL,
    monitor_id INTEGER NOT NULL,
    counts BLOB NOT NULL,
    fits BLOB NOT NULL,
    PRIMARY KEY (id),
    FOREIGN KEY(monitor_id) REFERENCES monitors (id) ON DELETE CASCADE
);
CREATE INDEX ix_contents_monitor_id ON contents (monitor_id);
CREATE TABLE episodes (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    monitor_id INTEGER NOT NULL,
    series TEXT NOT NULL,
    raised_at DATETIME NOT NULL,
    onset DATE NOT NULL,
    first_alarm DATE NOT NULL,
    last_alarm DATE NOT NULL,
    observed INTEGER NOT NULL,
    expected FLOAT NOT NULL,
    withdrawn BOOLEAN NOT NULL,
    FOREIGN KEY(monitor_id) REFERENCES monitors (id) ON DELETE CASCADE
);
CREATE INDEX ix_episodes_monitor_id ON episodes (monitor_id);
CREATE TABLE tokens (
    id INTEGER NOT NULL,
    user_id INTEGER NOT NULL,
    name TEXT NOT NULL,
    hash TEXT NOT NULL,
    created_at DATETIME NOT NULL,
    PRIMARY KEY (id),
    FOREIGN KEY(user_id) REFERENCES users (id) ON DELETE CASCADE,
    UNIQUE (hash)
);
CREATE INDEX ix_tokens_user_id ON tokens (user_id);
CREATE TABLE updates (
    id INTEGER NOT NULL,
    monitor_id INTEGER NOT NULL,
    at DATETIME NOT NULL,
    "by" TEXT NOT NULL,
    added INTEGER NOT NULL,
    revised INTEGER NOT NULL,
    PRIMARY KEY (id),
    FOREIGN KEY(monitor_id) REFERENCES monitors (id) ON DELETE CASCADE
);
CREATE INDEX ix_updates_monitor_id ON updates (monitor_id);
CREATE TABLE alarms (
    id INTEGER NOT NULL,
    update_id INTEGER NOT NULL,
    series TEXT NOT NULL,
    date DATE NOT NULL,
    expected FLOAT NOT NULL,
    PRIMARY KEY (id),
    FOREIGN KEY(update_id) REFERENCES updates (id) ON DELETE CASCADE
);
CREATE INDEX ix_alarms_update_id ON alarms (update_id);
CREATE TABLE decisions (
    id INTEGER NOT NULL,
    episode_id INTEGER NOT NULL,
    at DATETIME NOT NULL,
    "by" TEXT NOT NULL,
    decision TEXT NOT NULL,
    comment TEXT NOT NULL,
    PRIMARY KEY (id),
    FOREIGN KEY(episode_id) REFERENCES episodes (id) ON DELETE CASCADE
);
CREATE INDEX ix_decisions_episode_id ON decisions (episode_id);
CREATE TABLE notices (
    id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    episode_id INTEGER NOT NULL,
    address TEXT NOT NULL,
    attempts INTEGER NOT NULL,
    due_at DATETIME NOT NULL,
    sent_at DATETIME,
    problem TEXT,
    UNIQUE (episode_id, address),
    FOREIGN KEY(episode_id) REFERENCES episodes (id) ON DELETE CASCADE
);
CREATE INDEX ix_notices_episode_id ON notices (episode_id);
CREATE TABLE revisions (
    id INTEGER NOT NULL,
    update_id INTEGER NOT NULL,
    series TEXT NOT NULL,
    date DATE NOT NULL,
    old INTEGER NOT NULL,
    new INTEGER NOT NULL,
    PRIMARY KEY (id),
    FOREIGN KEY(update_id) REFERENCES updates (id) ON DELETE CASCADE
);
CREATE INDEX ix_revisions_update_id ON revisions (update_id)
"""


def upgrade() -> None:
    for statement in _SCHEMA.split(";"):
        op.execute(statement)
