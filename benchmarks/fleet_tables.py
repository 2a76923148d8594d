"""How the time to read a fleet table grows with its rows: python -m benchmarks.fleet_tables"""

import random
import time

from htgs.files.fleet import FleetFiles

SIZES, REPEATS, MOST_RATIO = (200, 2000), 5, 12
HEADERS = {
    "mapped": "Station,Technology,Capacity (MW),Fuel price ($/GJ),Heat rate (GJ/MWh),Ramp rate (MW/min)",
    "PyPSA": "name,carrier,p_nom,marginal_cost,start_up_cost,ramp_limit_up",
}


def table(header: str, units: int) -> bytes:
    draw = random.Random(units).uniform
    rows = (
        f"U{n},coal,{draw(50, 900):.1f},{draw(2, 9):.2f},{draw(6, 12):.2f},{draw(0.1, 1):.2f}" for n in range(units)
    )
    return "\n".join([header, *rows]).encode()


def cpu_seconds(content: bytes) -> float:
    began = time.process_time()
    files = FleetFiles([("generators.csv", content)])
    files.read(None if files.layout else files.proposal())
    return time.process_time() - began


def main() -> None:
    for layout, header in HEADERS.items():
        contents = [table(header, units) for units in SIZES]
        rounds = [[cpu_seconds(content) for content in contents] for _ in range(REPEATS)]
        small, large = map(min, zip(*rounds, strict=True))
        print(f"{layout}: {small:.3f} s and {large:.3f} s, {large / small:.1f} times (aim: at most {MOST_RATIO})")


if __name__ == "__main__":
    main()
