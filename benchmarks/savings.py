"""The saving from pumped storage against the references: python benchmarks/savings.py [CASES_FOLDER] [SEEDS]

Takes every case X that has a reference X_without_storage. A saving passes within 3% of the references' difference,
or within 0.1% of the day's cost if that is more. The exit status is 1 if any misses.
"""

import json
import sys
from pathlib import Path

from htgs.files.scenarios import read_scenario_file
from htgs.solver.settings import Settings
from htgs.studies.saving import storage_saving

CASES = Path(__file__).parent.parent.parent / "shared" / "cases"
SUFFIX = "_without_storage"
SHARE_OF_SAVING, SHARE_OF_COST = 0.03, 0.001


def measure(folder: Path, name: str, references: dict[str, dict[str, float]], seed: int) -> bool:
    """Prints one row, and returns whether it passes."""
    best = references[name]["best"]
    expected = references[name + SUFFIX]["best"] - best
    allowed = max(SHARE_OF_SAVING * expected, SHARE_OF_COST * best)
    found = storage_saving(read_scenario_file(folder / f"{name}.json").scenario, Settings(seed=seed))
    if found.saving is None:
        print(f"| {name} | {seed} | {expected:,.0f} | not served | | | |", flush=True)
        return False
    limits = " to ".join("?" if limit is None else f"{limit:,.0f}" for limit in (found.saving_low, found.saving_high))
    error = found.saving - expected
    figures = f"{expected:,.0f} | {found.saving:,.0f} | {limits} | {error / expected:+.2%} | {allowed / expected:.1%}"
    print(f"| {name} | {seed} | {figures} |", flush=True)
    return abs(error) <= allowed


def main(folder: str | Path = CASES, seeds: str = "1") -> int:
    folder = Path(folder)
    if not (folder / "references.json").is_file():
        print(f"{folder} has no references.json.\n\n{__doc__}", file=sys.stderr)
        return 2
    references = json.loads((folder / "references.json").read_text(encoding="utf-8"))
    names = [name for name in references if name + SUFFIX in references]
    print("| Case | Seed | Reference | Saving | Proven | Error | Allowed |\n|" + " --- |" * 7)
    passed = [measure(folder, name, references, seed) for name in names for seed in range(int(seeds))]
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:3]))
