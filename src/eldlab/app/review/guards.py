"""What keeps a manuscript on this computer, and other sites away from the page."""

import io
from typing import IO, Any

from flask import Request, Response, abort, request
from werkzeug.formparser import FormDataParser

HOST = "127.0.0.1"

_HEADERS = {
    # No script runs, nothing is loaded or sent elsewhere, and no other page may frame this one.
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",  # with none at all, a browser hides a form's origin too
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
}


class InMemoryRequest(Request):
    """Werkzeug would put a large upload in a temporary file."""

    def make_form_data_parser(self) -> FormDataParser:
        parser = super().make_form_data_parser()
        parser.stream_factory = _in_memory
        return parser


def _in_memory(*_: Any, **__: Any) -> IO[bytes]:
    return io.BytesIO()


def refuse_strangers(port: int) -> None:
    """Another site's name can be made to resolve to this computer, and its forms can post here."""
    hosts = [f"{name}:{port}" for name in (HOST, "localhost")]
    if port == 80:
        hosts += [HOST, "localhost"]
    host = request.headers.get("Host")
    if host not in hosts:
        abort(403, f"Open this page as http://{HOST}:{port}.")
    is_other_origin = request.headers.get("Origin", f"http://{host}") != f"http://{host}"
    is_other_site = request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
    if is_other_origin or (is_other_site and request.method != "GET"):
        abort(403, "This page takes requests only from itself.")


def with_guard_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response
