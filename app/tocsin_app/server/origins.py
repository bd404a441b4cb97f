"""Where a request comes from: through which proxy, for which host, and from which site."""

from collections.abc import Iterable
from http import HTTPStatus
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import abort, request
from werkzeug.middleware.proxy_fix import ProxyFix

from tocsin_app.config import Config, is_loopback
from tocsin_app.dashboard.access.prefix import without_prefix

TRUSTED = "tocsin.trusted_proxy"
_FORWARDING = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP", "Via")


def behind_proxy(application: WSGIApplication, config: Config) -> WSGIApplication:
    """Takes off the URL prefix, and believes a trusted proxy's word on the client and on TLS."""
    forwarded = ProxyFix(application, x_for=1, x_proto=1)

    def respond(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        environ["SCRIPT_NAME"] = config.url_prefix
        environ["PATH_INFO"] = without_prefix(environ.get("PATH_INFO", ""), config.url_prefix)
        environ[TRUSTED] = config.mode != "local" and config.trusts(environ.get("REMOTE_ADDR", ""))
        return (forwarded if environ[TRUSTED] else application)(environ, start)

    return respond


def refuse_outsiders(config: Config) -> None:
    if config.mode == "local" and not _from_this_computer():
        abort(
            HTTPStatus.FORBIDDEN,
            "This Tocsin serves only its own computer. To share it, set TOCSIN_MODE=accounts.",
        )
    if not _for_known_host(config):
        abort(HTTPStatus.BAD_REQUEST, "This Tocsin does not answer to that host name.")
    if _from_other_site():
        abort(HTTPStatus.FORBIDDEN, "Tocsin does not take requests from other sites.")


def _from_this_computer() -> bool:
    relayed = any(header in request.headers for header in _FORWARDING)
    return is_loopback(request.remote_addr or "") and not relayed


def _for_known_host(config: Config) -> bool:
    """A site that points its own name at 127.0.0.1 still sends that name."""
    host = request.host.lower()
    name = host if host.endswith("]") else host.rsplit(":", 1)[0]
    if is_loopback(name):
        return True
    return config.mode != "local" and (not config.allowed_hosts or name in config.allowed_hosts)


def _from_other_site() -> bool:
    headers = request.headers
    if (site := headers.get("Sec-Fetch-Site")) in ("cross-site", "same-site"):
        # Following a link, as from a notice, changes nothing and shows the other site nothing.
        return request.method != "GET" or headers.get("Sec-Fetch-Dest") != "document"
    if site == "same-origin" or (origin := headers.get("Origin")) is None:
        return False
    # Browsers send Sec-Fetch-Site only over TLS and to loopback.
    return origin.partition("://")[2].lower() != request.host.lower()
