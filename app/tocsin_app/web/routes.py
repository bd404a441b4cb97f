"""Routes outside Dash: the health check, the template file and the streaming upload."""

import logging
from http import HTTPStatus

from flask import Blueprint, Response, request
from flask.typing import ResponseReturnValue

from tocsin_app.analysis import Analyses
from tocsin_app.exports import template
from tocsin_app.safe_csv import to_csv
from tocsin_app.store.uploads import UploadRefusedError
from tocsin_app.web.security import owner

log = logging.getLogger(__name__)


def routes(analyses: Analyses) -> Blueprint:
    blueprint = Blueprint("tocsin", __name__)

    @blueprint.get("/healthz")
    def health() -> ResponseReturnValue:
        analyses.sweep()  # the one request that an idle server still gets
        return {"status": "ok"}

    @blueprint.get("/template.csv")
    def template_file() -> ResponseReturnValue:
        disposition = {"Content-Disposition": "attachment; filename=tocsin-template.csv"}
        return Response(to_csv(template()), mimetype="text/csv", headers=disposition)

    # PUT, because a browser will not send one from another site without this server's consent.
    @blueprint.put("/upload")
    def upload() -> ResponseReturnValue:
        try:
            token = analyses.uploads.save(owner(), request.stream, request.content_length or 0)
        except UploadRefusedError as refusal:
            return {"problem": str(refusal)}, HTTPStatus.REQUEST_ENTITY_TOO_LARGE
        except OSError:
            log.exception("An upload could not be stored")
            problem = "The server could not store the file."
            return {"problem": problem}, HTTPStatus.INSUFFICIENT_STORAGE
        return {"token": token}, HTTPStatus.CREATED

    return blueprint
