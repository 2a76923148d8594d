"""How large an input may be. Each limit is well above real use, and is checked before the slow work that it guards.

The limits on hours and on rows of a table belong to the scenario itself, in `htgs.scenario.fields`.
"""

from htgs.errors import InputError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 20 * MEGABYTE
MAX_RESULT_BYTES = 200 * MEGABYTE  # a result has figures for every unit in every hour
MAX_UNPACKED_BYTES = 100 * MEGABYTE
MAX_NESTING = 20
MAX_SHEETS = 400
MAX_CELLS = 2_000_000  # or values in a scenario's JSON
MAX_LOAD_ROWS = 250_000  # of any sheet or text: two years of five-minute values
MAX_POINTS = 50_000  # cost points, or curves, of all rows together
MAX_LIST_LENGTH = 10_000  # a shorter list that is too long for its field is refused there, in that field's terms


def check_size(size: int, limit: int = MAX_FILE_BYTES) -> None:
    if size > limit:
        raise InputError(f"The file is too large: the limit is {limit // MEGABYTE} MB.")


def check_rows(count: int) -> None:
    if count > MAX_LOAD_ROWS:
        raise InputError(f"The file is too long: the limit is {MAX_LOAD_ROWS:,} rows. Keep only those that you need.")
