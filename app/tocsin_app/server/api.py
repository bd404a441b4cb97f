"""The HTTP calls on saved monitors, for scripts and for the pages' forms (saved.js).

An answer may carry a `message` to show and a monitor to `open`; a refusal carries a `problem`.
"""

import io
from collections.abc import Callable
from http import HTTPStatus

from flask import Blueprint, abort, make_response, request, send_file
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from tocsin import InputError
from tocsin.wording import counted
from tocsin_app.dashboard import access
from tocsin_app.dashboard.analysis.analyses import Analyses
from tocsin_app.dashboard.analysis.result import Dataset, file_stem
from tocsin_app.dashboard.analysis.selection import Saved, Selection
from tocsin_app.dashboard.figures.sparkline import before_and_after
from tocsin_app.faults import UNEXPECTED, log_fault
from tocsin_app.monitors import HeldError, Monitors, Notices, Recipients, Summary, worklist
from tocsin_app.server import bodies
from tocsin_app.server.notice_sender import send_soon
from tocsin_app.store.database import Database, StoreError
from tocsin_app.store.uploads import UploadRefusedError


def routes(analyses: Analyses, monitors: Monitors) -> Blueprint:
    api = Blueprint("saved", __name__, url_prefix="/api")
    api.register_error_handler(Exception, _refusal)

    @api.get("/monitors")
    def overview() -> ResponseReturnValue:
        access.require("view")
        return {"monitors": [each.plain() for each in monitors.overview()]}

    @api.post("/monitors")
    @access.limit_long_requests()
    def save() -> ResponseReturnValue:
        access.require("edit")
        name = _save(analyses, monitors, bodies.parsed(bodies.Saving)).name
        return {"open": name, "message": f"Saved as “{name}”."}, HTTPStatus.CREATED

    @api.put("/monitors/<name>/counts")
    @access.limit_long_requests()
    def add_counts(name: str) -> ResponseReturnValue:
        access.require("edit")
        _existing(monitors, name)
        how = bodies.update_choices()
        with bodies.sent_file(analyses.uploads) as path, path.open("rb") as file:
            update = monitors.update(name, file, by=access.current_name(), **how)
        send_soon(monitors.database)
        return {
            "message": str(update),
            **{each: getattr(update, each) for each in ("added", "revised", "new_episodes")},
            "notes": update.notes,
            "monitor": update.summary.plain(),
        }

    @api.post("/monitors/<name>/decisions")
    def decide(name: str) -> ResponseReturnValue:
        access.require("edit")
        _existing(monitors, name)
        body = bodies.parsed(bodies.Decision)
        monitors.decide(name, body.episode, body.decision, body.comment, by=access.current_name())
        return {"message": f"The episode is {body.decision}."}, HTTPStatus.CREATED

    @api.post("/acknowledgements")
    def acknowledge() -> ResponseReturnValue:
        access.require("edit")
        body = bodies.parsed(bodies.Acknowledgement)
        worklist.acknowledge(
            monitors.database, body.signals, body.comment, by=access.current_name()
        )
        return {"message": f"{counted(len(body.signals), 'signal')} acknowledged."}

    @api.get("/monitors/<name>/export")
    @access.limit_long_requests()
    def export(name: str) -> ResponseReturnValue:
        access.require("edit")
        summary = _existing(monitors, name)
        stem = file_stem(Dataset(summary.name, simulated=summary.simulated), "monitor")
        content = io.BytesIO(monitors.export(name))
        return send_file(content, as_attachment=True, download_name=f"{stem}.zip")

    @api.delete("/monitors/<name>")
    def delete(name: str) -> ResponseReturnValue:
        access.require("administer")
        monitors.delete(_existing(monitors, name).name)
        return {"deleted": True, "message": f"Deleted “{name}”."}

    @api.put("/import")
    @access.limit_long_requests()
    def import_() -> ResponseReturnValue:
        access.require("edit")
        with bodies.sent_file(analyses.uploads) as path:
            summary = monitors.import_(path.read_bytes(), request.args.get("name") or None)
        return {"message": f"Imported “{summary.name}”."}, HTTPStatus.CREATED

    _change_routes(api, monitors)
    _recipient_routes(api, monitors.database)
    return api


def _change_routes(api: Blueprint, monitors: Monitors) -> None:
    def change(path: str, work: Callable[[str, str], str], status: HTTPStatus) -> None:
        @access.limit_long_requests()
        def route(name: str) -> ResponseReturnValue:
            access.require("edit")
            message = work(_existing(monitors, name).name, access.current_name())
            send_soon(monitors.database)
            return {"message": message}, status

        api.post(f"/monitors/<name>/{path}", endpoint=path)(route)

    def accept_level(name: str, by: str) -> str:
        return monitors.accept_level(name, bodies.parsed(bodies.NewLevel).date, by=by)

    def take_in(name: str, by: str) -> str:
        body = bodies.parsed(bodies.Group)
        return monitors.take_in(name, body.group, body.same_as, by=by)

    def amend(name: str, by: str) -> str:
        body = bodies.parsed(bodies.Changes)
        return monitors.amend(name, body.series, body.settings(), by=by)

    change("undo", lambda name, by: monitors.undo(name, by=by), HTTPStatus.OK)
    change("upgrade", lambda name, by: monitors.upgrade(name, by=by), HTTPStatus.OK)
    change("new-levels", accept_level, HTTPStatus.CREATED)
    change("groups", take_in, HTTPStatus.CREATED)
    change("changes", amend, HTTPStatus.CREATED)


def _recipient_routes(api: Blueprint, database: Database) -> None:
    @api.post("/recipients")
    def add_recipient() -> ResponseReturnValue:
        access.require("administer")
        body = bodies.parsed(bodies.Subscription)
        Recipients(database).add(body.address, body.monitor, body.digest, body.severity)
        return {"message": "The recipient was added."}, HTTPStatus.CREATED

    @api.delete("/recipients")
    def remove_recipient() -> ResponseReturnValue:
        access.require("administer")
        body = bodies.parsed(bodies.Subscription)
        Recipients(database).remove(body.address, body.monitor)
        return {"message": "The recipient was removed."}

    @api.post("/recipients/test")
    @access.limit_long_requests()
    def test_recipient() -> ResponseReturnValue:
        access.require("administer")
        Notices(database).send_test(bodies.parsed(bodies.Subscription).address)
        return {"message": "The test notice was sent."}


def _save(analyses: Analyses, monitors: Monitors, body: bodies.Saving) -> Summary:
    selection = Selection.load(body.selection)
    if isinstance(selection.source, Saved):
        raise InputError("This monitor is saved already. To copy it, export and import it.")
    if body.selection and body.selection.get("source") != selection.dump()["source"]:
        raise InputError("The analysis to save was not understood. Reload the page.")
    analysis = analyses.compute(selection, access.owner())
    if analysis.counts is None or (result := analysis.regions or analysis.result) is None:
        raise InputError(*analysis.problems)
    return monitors.save(
        body.name,
        analysis.counts,
        result,
        by=access.current_name(),
        read_options=selection.read_options(),
        simulated=analysis.dataset.simulated,
    )


def _existing(monitors: Monitors, name: str) -> Summary:
    try:
        return monitors.summary(name)
    except StoreError:
        raise
    except InputError as error:
        abort(make_response({"problem": str(error)}, HTTPStatus.NOT_FOUND))


def _refusal(error: Exception) -> ResponseReturnValue:
    if isinstance(error, HTTPException):
        return error
    if isinstance(error, HeldError):
        picture = before_and_after(error.before, error.after)
        held = {"problem": str(error), "held": error.changes, "picture": picture}
        return held, HTTPStatus.CONFLICT
    statuses = {
        StoreError: HTTPStatus.SERVICE_UNAVAILABLE,
        InputError: HTTPStatus.UNPROCESSABLE_ENTITY,
        UploadRefusedError: HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
    }
    for kind, status in statuses.items():
        if isinstance(error, kind):
            return {"problem": str(error)}, status
    if isinstance(error, OSError):
        log_fault(f"A file could not be stored ({error.strerror})", error)
        return {"problem": "The server could not store the file."}, HTTPStatus.INSUFFICIENT_STORAGE
    log_fault("A call on saved monitors failed", error)
    return {"problem": UNEXPECTED}, HTTPStatus.INTERNAL_SERVER_ERROR
