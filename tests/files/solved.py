"""Small solved runs for the tests of what is written."""

from functools import cache

from htgs.scenario import parse_scenario
from htgs.solver.settings import Settings
from htgs.studies.comparison import ComparedRun, compare
from htgs.studies.saving import storage_saving
from tests.support import SMALL, read_json

FORMULA = "=1+1 <b>台中</b>"
SCRIPT = "</script><img src=x onerror=alert(1)>"


@cache
def run(name="Monday", load_mw=(100, 300), currency="NT$"):
    """With the default load: coal gives 200 MW twice, oil 26 MW, and the lake saves 1,700 of 11,000."""
    data = read_json(SMALL / "storage_pays.json") | {"name": name, "load_mw": list(load_mw), "currency": currency}
    coal, oil = data["thermal"]
    spare = {**oil, "name": "Spare", "status": "unavailable"}
    data["thermal"] = [coal | {"name": FORMULA, "kind": "coal"}, oil | {"name": SCRIPT, "kind": "oil"}, spare]
    scenario = parse_scenario(data | {"notes": f"Made up. {SCRIPT}"})
    saving = storage_saving(scenario, Settings(method="exact"))
    return ComparedRun(name, scenario, saving.with_storage, saving)


def unserved():
    return run("Blackout", (100, 700))


def comparison():
    """The second run costs 500 more than the first."""
    return compare([run(), run(FORMULA, (100, 310)), unserved(), run("Longer", (100, 300, 200), "€")])
