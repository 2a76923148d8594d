"""Measures the solver against its targets, and prints the tables of docs/benchmarks.md. A miss exits with 1."""

import sys
from argparse import ArgumentParser
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatch
from pathlib import Path

from benchmarks.solver import ablation, costs, growth, release, savings, variations
from benchmarks.solver.cases import SHARED, read_cases
from htgs import read_scenario

PARTS = "costs", "savings", "growth", "ablation", "variations", "release"
GROWN = ("taipower_summer",)
ABLATED = (
    *("taipower_summer", "recorded_2024_07_15", "kazarlis_100"),
    *("rts_gmlc_2020_03_05", "taipower_2026_gas_short", "river_and_one_unit"),
)
LARGEST = "outside/ferc_978.json"


def main() -> int:
    parser = ArgumentParser("python -m benchmarks.solver", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all if none is named")
    parser.add_argument("--cases", type=Path, default=SHARED, help="holds folders of scenarios with a references.json")
    parser.add_argument("--only", nargs="+", default=["*"], metavar="CASE", help="names, which may hold a *")
    parser.add_argument("--variations", type=int, default=60)
    parser.add_argument("--release", default="cb3c71e", metavar="COMMIT")
    parser.add_argument("--jobs", type=int, default=2, help="solves at once")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no part is named {unknown.pop()}")
    known = read_cases(options.cases)
    if not (cases := [case for name, case in known.items() if any(fnmatch(name, only) for only in options.only)]):
        parser.error(f"no folder of {options.cases} has such a case in its references.json")
    parts = options.parts or PARTS
    met: list[bool] = []
    referee, largest = options.cases / "referee.py", options.cases / LARGEST
    of_1998 = [case for case in cases if case.folder == "cases"]
    with ProcessPoolExecutor(options.jobs) as pool:
        if "costs" in parts:
            found, all_met = costs.measure_costs(cases, pool, referee if referee.is_file() else None)
            met += all_met, costs.race(found, pool)
        if "savings" in parts:
            met.append(savings.prove_savings(cases, known, pool))
        if "growth" in parts:
            grown = [case for case in cases if case.name in GROWN] or of_1998
            met.append(growth.grow(grown, read_scenario(largest) if largest.is_file() else None, pool))
        if "ablation" in parts:
            ablation.ablate([case for case in cases if case.name in ABLATED] or cases, pool)
        if "variations" in parts:
            met.append(variations.vary([c for c in cases if c.folder in ("cases", "today")], options.variations, pool))
        if "release" in parts:
            met.append(release.compare_with(options.release, of_1998, pool))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
