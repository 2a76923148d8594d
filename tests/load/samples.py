"""The made-up load files, and what each must give."""

from tests.support import ROOT, read_json

FOLDER = ROOT / "tests" / "data" / "load"
_EXPECTED = read_json(FOLDER / "expected.json")
LOADS = _EXPECTED["loads"]
DAY = LOADS["day"]
READABLE = {name: entry for name, entry in _EXPECTED["files"].items() if "load" in entry}
REFUSED = {name: entry for name, entry in _EXPECTED["files"].items() if "says" in entry}


def load_of(name):
    load = READABLE[name]["load"]
    return LOADS[load] if isinstance(load, str) else load
