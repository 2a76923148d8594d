"""Measures the solver against its targets, and prints the tables of docs/benchmarks.md. A miss exits with 1."""

import sys
from argparse import ArgumentParser
from pathlib import Path

from benchmarks.solver import ablation, growth, methods, plot, variations
from benchmarks.solver.cases import FOLDER, read_cases

PARTS = "methods", "growth", "variations", "ablation"
PLOTTED = (
    *("taipower_summer", "taipower_dry", "recorded_2024_07_15"),
    *("recorded_2024_07_19", "kazarlis_100", "rts_gmlc_2020_12_23"),
)
GROWN = "taipower_summer", "kazarlis_100"
ABLATED = (*PLOTTED, "taipower_dry_without_storage", "recorded_2026_01_14")


def main() -> int:
    parser = ArgumentParser("python -m benchmarks.solver", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all if none is named")
    parser.add_argument("--cases", type=Path, default=FOLDER, help="a folder of scenarios with a references.json")
    parser.add_argument("--only", nargs="+", metavar="CASE")
    parser.add_argument("--exact-seconds", type=float, default=30)
    parser.add_argument("--variations", type=int, default=100)
    parser.add_argument("--plot", type=Path, metavar="PNG", help="where to draw cost against time")
    options = parser.parse_args()
    if not (options.cases / "references.json").is_file():
        parser.error(f"{options.cases} has no references.json")
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no part is named {unknown.pop()}")
    cases = [case for name, case in read_cases(options.cases).items() if name in (options.only or [name])]
    parts, met = options.parts or PARTS, []
    if "methods" in parts:
        referee = options.cases.parent / "referee.py"
        races = methods.run_races(cases, options.exact_seconds, referee if referee.is_file() else None)
        met.append(methods.judge(races))
        if options.plot:
            plot.draw([race for race in races if race.case.name in PLOTTED] or races, options.plot.resolve())
    if "growth" in parts:
        met.append(growth.grow([case for case in cases if case.name in GROWN] or cases))
    if "variations" in parts:
        met.append(variations.vary(cases, options.variations, options.exact_seconds))
    if "ablation" in parts:
        ablation.ablate([case for case in cases if case.name in ABLATED] or cases)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
