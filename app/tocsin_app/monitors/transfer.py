"""A monitor as one zip file: its counts, its fits and its record."""

import io
import json
import zipfile
from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection, Date, DateTime, Table, insert, select

from tocsin import InputError, ReadOptions
from tocsin.progress import silently
from tocsin.reading import limits
from tocsin.resuming.state import resume
from tocsin_app.monitors import contents
from tocsin_app.monitors.names import free_name
from tocsin_app.monitors.summary import summary_values
from tocsin_app.store import tables as t
from tocsin_app.store.database import FORMAT, Database

_RECORD = {t.updates: (t.revisions, t.alarms), t.episodes: (t.decisions,)}
_NOT_AN_EXPORT = "This is not a whole export of a monitor. Export it again."


def export(connection: Connection, monitor: int) -> bytes:
    row = connection.execute(select(t.monitors).where(t.monitors.c.id == monitor)).one()
    stored = connection.execute(select(t.contents).where(t.contents.c.monitor_id == monitor)).one()
    manifest = {
        "format": FORMAT,
        "name": row.name,
        "definition": row.definition,
        "summary": row.summary,
    }
    for parent, children in _RECORD.items():
        for table in (parent, *children):
            query = select(table) if table is parent else select(table).join(parent)
            rows = connection.execute(
                query.where(parent.c.monitor_id == monitor).order_by(table.c.id)
            )
            manifest[table.name] = [dict(each) for each in rows.mappings()]
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("monitor.json", json.dumps(manifest, default=str), zipfile.ZIP_DEFLATED)
        archive.writestr("counts.parquet", stored.counts)
        archive.writestr("fits.json.gz", stored.fits)
    return buffer.getvalue()


def import_(database: Database, content: bytes, name: str | None) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            limits.require_size(
                sum(each.file_size for each in archive.infolist()), limits.FILE_BYTES
            )
            manifest = json.loads(archive.read("monitor.json"))
            stored = {
                "counts": archive.read("counts.parquet"),
                "fits": archive.read("fits.json.gz"),
            }
        if int(manifest["format"]) > int(FORMAT):
            raise InputError("This export is from a later Tocsin. Upgrade Tocsin.")
        if int(manifest["format"]) == 1:
            _convert_format_1(manifest)
        row = {
            "version": 1,
            "definition": manifest["definition"],
            "summary": _checked(manifest, stored),
        }
        with database.writing() as connection:
            row["name"] = name = free_name(connection, name or manifest["name"])
            monitor = _insert(connection, t.monitors, row)
            _insert(connection, t.contents, stored | {"monitor_id": monitor})
            _insert_record(connection, monitor, manifest)
    except InputError:
        raise
    except Exception:  # a damaged file can fail in any of the libraries that read it
        raise InputError(_NOT_AN_EXPORT) from None
    return name


def _convert_format_1(manifest: dict[str, Any]) -> None:
    """As the migration to format 2 does."""
    if (settings := manifest["definition"]["method"]["settings"])["model"] == "auto":
        settings["model"] = "static"
    for row in manifest["updates"]:
        row["change"] = ""
    for row in manifest["episodes"]:
        row |= {"kind": "", "end": row["last_alarm"]}


def _checked(manifest: dict[str, Any], stored: dict[str, bytes]) -> dict[str, Any]:
    """The summary, worked out afresh: only a monitor that opens is let in."""
    definition, since = manifest["definition"], manifest["summary"]["provisional_from"]
    ReadOptions.of(**definition["reading"])
    counts = contents.unpack_counts(stored["counts"], manifest["summary"]["frequency"])
    if not counts.dates.equals(counts.frequency.span(counts.start, counts.end)):
        raise InputError(_NOT_AN_EXPORT)
    result = resume(counts, definition["method"], contents.unpack_fits(stored["fits"]), silently)
    return summary_values(counts, result, date.fromisoformat(since) if since else None)


def _insert_record(connection: Connection, monitor: int, manifest: dict[str, Any]) -> None:
    for parent, children in _RECORD.items():
        link = f"{parent.name.removesuffix('s')}_id"
        ids = {
            row["id"]: _insert(connection, parent, _typed(parent, row) | {"monitor_id": monitor})
            for row in manifest[parent.name]
        }
        for table in children:
            if rows := [
                _typed(table, row) | {link: ids[row[link]]} for row in manifest[table.name]
            ]:
                connection.execute(insert(table), rows)


def _insert(connection: Connection, table: Table, row: dict[str, Any]) -> int:
    return int(connection.execute(insert(table).returning(table.c.id), row).scalar_one())


def _typed(table: Table, row: dict[str, Any]) -> dict[str, Any]:
    parsers: dict[type, Any] = {Date: date.fromisoformat, DateTime: datetime.fromisoformat}
    return {
        column.name: parsers.get(type(column.type), column.type.python_type)(row[column.name])
        for column in table.columns
        if column.name != "id"
    }
