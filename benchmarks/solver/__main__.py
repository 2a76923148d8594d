"""Measures the solver against its targets, and prints the tables of docs/benchmarks.md. A miss exits with 1."""

import sys
from argparse import ArgumentParser
from collections.abc import Callable
from compileall import compile_dir
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatch
from pathlib import Path

from benchmarks import manual
from benchmarks.solver import ablation, costs, growth, release, savings, table, variations
from benchmarks.solver.cases import ROOT, SHARED, read_cases
from htgs import read_scenario

PARTS = "costs", "savings", "growth", "ablation", "variations", "release"
GROWN = ("taipower_summer",)
ABLATED = (
    *("taipower_summer", "taipower_dry_without_storage", "recorded_2024_07_15", "kazarlis_20"),
    *("orlib_20b", "rts_gmlc_2020_11_25", "taipower_2026_07_14", "taipower_2026_01_27", "river_and_one_unit"),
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
    parser.add_argument("--update", type=Path, metavar="PAGE", help="rewrites each part's tables in this page")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no part is named {unknown.pop()}")
    known = read_cases(options.cases)
    if not (cases := [case for name, case in known.items() if any(fnmatch(name, only) for only in options.only)]):
        parser.error(f"no folder of {options.cases} has such a case in its references.json")
    compile_dir(ROOT / "htgs", quiet=1)  # as an install does, or each start would compile it again
    referee, largest = options.cases / "referee.py", options.cases / LARGEST
    of_1998 = [case for case in cases if case.folder == "cases"]
    grown = [case for case in cases if case.name in GROWN] or of_1998
    varied = [case for case in cases if case.folder in ("cases", "today")]
    met = True
    with ProcessPoolExecutor(options.jobs) as pool:
        measures: dict[str, Callable[[], bool]] = {
            "costs": lambda: costs.costs_and_race(cases, pool, referee if referee.is_file() else None),
            "savings": lambda: savings.prove_savings(cases, known, pool),
            "growth": lambda: growth.grow(grown, read_scenario(largest) if largest.is_file() else None, pool),
            "ablation": lambda: ablation.ablate([case for case in cases if case.name in ABLATED] or cases, pool),
            "variations": lambda: variations.vary(varied, options.variations, pool),
            "release": lambda: release.compare_with(options.release, of_1998, pool),
        }
        for part in options.parts or PARTS:
            table.printed.clear()
            met &= measures[part]()
            if options.update:
                manual.update(options.update, part, "\n".join(table.printed))
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
