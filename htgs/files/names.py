"""File names made from users' text."""

import re
import unicodedata

_UNSAFE = re.compile(r'[\\/:*?"<>|;\s]+')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_STEM = 60  # of Chinese characters, this is 180 of the 255 bytes that a name may take


def download_name(title: str, ending: str) -> str:
    """A name that every system accepts. `ending` is the suffix, with any words before it: ' results.xlsx'."""
    visible = "".join(" " if unicodedata.category(each).startswith("C") else each for each in title)
    stem = _UNSAFE.sub(" ", visible).strip(" .-")[:_LONGEST_STEM].rstrip(" .") or "htgs"
    return f"{'_' if _WINDOWS_DEVICE.match(stem) else ''}{stem}{ending}"
