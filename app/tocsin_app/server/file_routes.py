"""Routes outside Dash: the health check, the template file and the streaming upload."""

import json
from http import HTTPStatus

from flask import Blueprint, Response, request
from flask.typing import ResponseReturnValue

from tocsin import InputError
from tocsin.reading.limits import MEGABYTE
from tocsin.reading.population import read_population
from tocsin_app.dashboard.access import owner, require
from tocsin_app.dashboard.analysis.analyses import Analyses
from tocsin_app.faults import UNEXPECTED, log_fault
from tocsin_app.reports.csv_tables import template
from tocsin_app.reports.safe_csv import to_csv
from tocsin_app.store.uploads import UploadRefusedError

POPULATION_BYTES = 2 * MEGABYTE  # the figures go into the selection, which the browser stores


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
        require("analyse")
        try:
            token = analyses.uploads.save(owner(), request.stream, request.content_length or 0)
        except UploadRefusedError as refusal:
            return {"problem": str(refusal)}, HTTPStatus.REQUEST_ENTITY_TOO_LARGE
        except OSError as error:
            log_fault(f"An upload could not be stored ({error.strerror})", error)
            problem = "The server could not store the file."
            return {"problem": problem}, HTTPStatus.INSUFFICIENT_STORAGE
        return {"token": token}, HTTPStatus.CREATED

    @blueprint.put("/population")
    def population() -> ResponseReturnValue:
        """Answers with the file's yearly figures, and keeps nothing."""
        require("analyse")
        too_large = {
            "problem": f"The population file is larger than {POPULATION_BYTES // MEGABYTE} MB. "
            "Keep only the years and groups that are needed."
        }
        content = b""
        while piece := request.stream.read(MEGABYTE):
            if len(content := content + piece) > POPULATION_BYTES:
                return too_large, HTTPStatus.REQUEST_ENTITY_TOO_LARGE
        try:
            yearly = read_population(content)
        except InputError as error:
            return {"problem": str(error)}, HTTPStatus.UNPROCESSABLE_ENTITY
        except Exception as error:
            log_fault("A population file could not be read", error)
            return {"problem": UNEXPECTED}, HTTPStatus.INTERNAL_SERVER_ERROR
        if len(json.dumps(yearly)) > POPULATION_BYTES:  # it was compressed
            return too_large, HTTPStatus.REQUEST_ENTITY_TOO_LARGE
        return {"yearly": yearly}

    return blueprint
