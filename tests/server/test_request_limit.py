import pytest
from flask import Flask
from werkzeug.exceptions import HTTPException

from tocsin_app.dashboard.access.request_limit import limit_long_requests


def test_one_visitor_cannot_hold_every_thread():
    server = Flask(__name__)
    server.config["TOCSIN_MODE"] = "demo"

    def visitor(address):
        return server.test_request_context(environ_base={"REMOTE_ADDR": address})

    with visitor("127.0.0.2"), limit_long_requests():
        with limit_long_requests():
            with pytest.raises(HTTPException) as refusal, limit_long_requests():
                pass
            with visitor("127.0.0.3"), limit_long_requests():
                assert refusal.value.response.status_code == 429
        with limit_long_requests():  # the turn that ended is free again
            pass
