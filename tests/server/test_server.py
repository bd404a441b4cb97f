import gzip
import hashlib
import mimetypes
from collections.abc import Iterator

import pytest
from flask import Flask

from tocsin.reading.limits import FILE_BYTES
from tocsin_app.server.app import create_app

PLOTLY = "/assets/vendor/plotly-cartesian.min.js"


@pytest.fixture(scope="module")
def server(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Flask]:
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TOCSIN_DATA_DIR", str(tmp_path_factory.mktemp("state")))
        patch.setenv("TOCSIN_MODE", "local")
        mimetypes.add_type("text/plain", ".js")  # as on some Windows computers
        yield create_app().server


def test_the_health_check_answers_without_a_cookie(server: Flask) -> None:
    response = server.test_client().get("/healthz")
    assert response.json == {"status": "ok"}
    assert "Set-Cookie" not in response.headers


def test_the_policy_allows_no_other_host_and_no_inline_script(server: Flask) -> None:
    policy = server.test_client().get("/").headers["Content-Security-Policy"]
    rules = {name: sources for name, *sources in map(str.split, policy.split(";"))}
    assert rules["default-src"] == ["'self'"]
    assert all(source.startswith(("'self'", "'sha256-")) for source in rules["script-src"])
    assert "http" not in policy


def test_each_browser_gets_one_private_cookie(server: Flask) -> None:
    first, second = server.test_client(), server.test_client()
    cookie = first.get("/").headers["Set-Cookie"]
    assert "HttpOnly" in cookie
    assert "SameSite=Lax" in cookie
    assert second.get("/").headers["Set-Cookie"] != cookie
    assert "Set-Cookie" not in first.get("/").headers


def test_an_oversized_upload_is_refused_before_it_is_read(server: Flask) -> None:
    length = {"CONTENT_LENGTH": str(FILE_BYTES + 1)}
    response = server.test_client().put("/upload", data=b"x", environ_overrides=length)
    assert response.status_code == 413
    assert "500 MB" in response.json["problem"]


def test_a_population_file_gives_its_figures_or_its_problem(server: Flask) -> None:
    def answer(content: bytes) -> dict:
        return server.test_client().put("/population", data=content).json

    assert answer(b"year,population\n2020,9\n2021,8\n") == {"yearly": {"2020": 9, "2021": 8}}
    assert "In the population file" in answer(b"a,b\nc,d\n")["problem"]
    assert "larger than 2 MB" in answer(b"x" * 2_000_001)["problem"]


def test_plotly_is_served_as_published_and_may_be_kept(server: Flask) -> None:
    client = server.test_client()
    page = client.get("/").text
    assert (PLOTLY in page, "polyfill" in page) == (True, False)
    response = client.get(PLOTLY)
    assert hashlib.sha256(response.data).hexdigest().startswith("79542150855a52c5")
    assert response.cache_control.max_age >= 3600
    assert not response.cache_control.no_cache
    again = client.get(PLOTLY, headers={"If-None-Match": response.headers["ETag"]})
    assert again.status_code == 304


def test_scripts_keep_their_type_where_a_registry_says_otherwise(server: Flask) -> None:
    types = [server.test_client().get(path).mimetype for path in (PLOTLY, "/assets/panel.js")]
    assert types == ["text/javascript"] * 2


def test_scripts_are_packed_only_for_browsers_that_ask(server: Flask) -> None:
    client = server.test_client()
    packed, plain = (
        client.get(PLOTLY, headers={"Accept-Encoding": asked}) for asked in ("gzip, br", "identity")
    )
    assert (packed.content_encoding, plain.content_encoding) == ("gzip", None)
    assert gzip.decompress(packed.data) == plain.data
    assert "Accept-Encoding" in packed.vary


def test_the_template_is_a_download(server: Flask) -> None:
    response = server.test_client().get("/template.csv")
    assert response.text.startswith("date,count,population\n2024-01-01,31,925000\n")
    assert "attachment" in response.headers["Content-Disposition"]
