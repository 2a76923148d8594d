"""Excel workbooks: their cells, the scenario workbook, and the workbooks of results."""

_ZIP = b"PK\x03\x04"
OLD_OR_LOCKED_WORKBOOK = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """By its first bytes, since a file's name often lies."""
    return content.startswith((_ZIP, OLD_OR_LOCKED_WORKBOOK))
