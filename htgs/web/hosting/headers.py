"""What browsers are told to allow."""

from collections.abc import Sequence

from flask import Flask, Response, request

_POLICY = (
    "default-src 'self'; script-src 'self' {scripts}; "
    "style-src 'self' 'unsafe-inline'; "  # Plotly and Mantine write their styles as they draw
    "img-src 'self' data: blob:; font-src 'self' data:; "
    "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_FIXED = {
    "Referrer-Policy": "no-referrer",  # an address is all it takes to read a run
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "X-Robots-Tag": "noindex, nofollow",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",  # scripts and styles bring their own
}


def install(server: Flask, script_hashes: Sequence[str]) -> None:
    headers = {"Content-Security-Policy": _POLICY.format(scripts=" ".join(script_hashes)), **_FIXED}

    @server.after_request
    def add_headers(response: Response) -> Response:
        for name, value in headers.items():
            response.headers.setdefault(name, value)
        if request.is_secure:
            response.headers.setdefault("Strict-Transport-Security", "max-age=15552000")
        else:
            del response.headers["Cross-Origin-Opener-Policy"]  # without TLS, browsers only complain of it
        return response
