"""Values from the browser, which may be of any type."""

from typing import Any

from dash import ctx


def texts(value: Any) -> list[str]:
    """Anything but a list counts as an empty one."""
    return [str(each) for each in value] if isinstance(value, list) else []


def fields(value: Any) -> dict[str, Any]:
    """Anything but a set of keys and values counts as an empty one."""
    return value if isinstance(value, dict) else {}


def pressed() -> bool:
    """A button also calls back when it is drawn."""
    return any(trigger["value"] for trigger in ctx.triggered)
