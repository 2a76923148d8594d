"""Values from the browser, which may be of any type."""

from typing import Any


def texts(value: Any) -> list[str]:
    """Anything but a list counts as an empty one."""
    return [str(each) for each in value] if isinstance(value, list) else []
