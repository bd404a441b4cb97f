"""Addresses under TOCSIN_URL_PREFIX. Routes and pages are named without it."""

from flask import has_request_context, request

from tocsin_app.config import Config


def link(path: str) -> str:
    """The address that a browser needs for one of Tocsin's paths."""
    return _prefix() + path


def local_path(pathname: str) -> str:
    """The path of Tocsin's that a browser's address stands for."""
    return without_prefix(pathname, _prefix()) or "/"


def without_prefix(path: str, prefix: str) -> str:
    return path.removeprefix(prefix) if f"{path}/".startswith(f"{prefix}/") else path


def _prefix() -> str:
    return request.script_root if has_request_context() else Config.load().url_prefix
