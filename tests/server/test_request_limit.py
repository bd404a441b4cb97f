import pytest
from flask import Flask
from werkzeug.exceptions import HTTPException

from tocsin_app.dashboard.access.request_limit import taking_a_turn


def test_one_visitor_cannot_hold_every_thread():
    server = Flask(__name__)
    server.config["TOCSIN_MODE"] = "demo"

    def visitor(address):
        return server.test_request_context(environ_base={"REMOTE_ADDR": address})

    with visitor("127.0.0.2"), taking_a_turn():
        with taking_a_turn():
            with pytest.raises(HTTPException) as refusal, taking_a_turn():
                pass
            with visitor("127.0.0.3"), taking_a_turn():
                assert refusal.value.response.status_code == 429
        with taking_a_turn():  # the turn that ended is free again
            pass
