"""Serving from behind a proxy that ends TLS, and under a path."""

from collections.abc import Iterable
from typing import Any

from werkzeug.middleware.proxy_fix import ProxyFix


def behind_proxy(application: Any, path_prefix: str, proxies: int) -> Any:
    """The proxy may take the prefix off or leave it on.

    Anyone may claim TLS, which only makes their own cookies stricter. A forwarded address is believed only through
    the stated number of proxies, because the limit on password guesses rests on it.
    """

    def under_prefix(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if path == path_prefix or path.startswith(f"{path_prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(path_prefix) or "/"
        environ["SCRIPT_NAME"] = path_prefix
        return application(environ, start_response)

    return ProxyFix(under_prefix, x_for=proxies, x_proto=1)
