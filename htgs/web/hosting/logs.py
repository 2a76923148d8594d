"""One log on standard error, with no run id or secret in it, whichever library writes the line."""

import logging
import re
from urllib.parse import unquote, urlsplit

from htgs.web.hosting.settings import HostSettings

_IDS = r"[0-9a-f]{32,}"
_PASSWORD_IN_ADDRESS = r"(?<=://)[^/\s@]*(?=@)"


class PrivateFormatter(logging.Formatter):
    """Works on the finished text, so that tracebacks are covered too."""

    def __init__(self, settings: HostSettings) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S")
        secrets = [secret.get_secret_value() for secret in (settings.password, settings.secret_key) if secret]
        for url in filter(None, (settings.database_url, settings.redis_url)):
            if password := urlsplit(url.get_secret_value()).password:
                secrets += [password, unquote(password)]
        # Only as whole words: blanking a short password out of ordinary words would give it away.
        words = (rf"(?<!\w){re.escape(secret)}(?!\w)" for secret in sorted(secrets, key=len, reverse=True))
        self._private = re.compile("|".join([_PASSWORD_IN_ADDRESS, *words, _IDS]))

    def format(self, record: logging.LogRecord) -> str:
        return self._private.sub("[hidden]", super().format(record))


def keep_private(settings: HostSettings) -> None:
    """Call it again after a library has added handlers of its own."""
    logging.basicConfig(level=logging.WARNING)
    logging.getLogger("htgs").setLevel(logging.INFO)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # it warns whenever two requests overlap
    formatter = PrivateFormatter(settings)
    for logger in (logging.root, *logging.root.manager.loggerDict.values()):
        for handler in getattr(logger, "handlers", ()):
            handler.setFormatter(formatter)
