"""A file's cells, whatever kind of file it is."""

from collections.abc import Callable

from htgs.errors import InputError
from htgs.files.limits import check_rows, check_size
from htgs.files.tabular.grid import Grid
from htgs.files.tabular.text import text_grid

_ZIP, _OLD_OR_LOCKED = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """By its first bytes, since a file's name often lies."""
    return content.startswith((_ZIP, _OLD_OR_LOCKED))


def read_grids(
    content: bytes | str, check_length: Callable[[str, int], None] = lambda sheet, rows: check_rows(rows)
) -> list[Grid]:
    """One for CSV or pasted text, and one for each sheet of a workbook, hidden or not.

    `check_length` hears now and then how many filled rows of a sheet are read, and may refuse more.
    """
    check_size(len(content))
    if isinstance(content, str) or not is_workbook(content):
        return [text_grid(content)]
    from htgs.files.tabular.xlsx import SAVE_AS, sheet_grids

    if content.startswith(_OLD_OR_LOCKED):
        raise InputError(f"This is an old .xls workbook, or one with a password. {SAVE_AS}, with no password.")
    if b"[Content_Types].xml" not in content:
        raise InputError(f"The file is an archive, is damaged, or is not an Excel workbook. Unpack it. {SAVE_AS}.")
    return sheet_grids(content, check_length)
