"""Damaged files give a scenario or an InputError, and nothing else. HTGS_FUZZ_ROUNDS=100 makes it a long fuzz."""

import copy
import json
import os
import random
import zipfile
from contextlib import suppress
from datetime import datetime, time, timedelta
from io import BytesIO

import pytest

from htgs.errors import InputError
from htgs.files.exports import export_scenario
from htgs.files.scenarios import read_scenario_upload
from tests.files.test_pglib import case
from tests.files.workbooks import DAY, day_workbook, opened, saved

SEEDS = range(int(os.environ.get("HTGS_FUZZ_ROUNDS", "1")))
ODD_JSON = [None, True, "", "x", "1", -1, 0, 0.5, 1e308, -1e308, 10**30, [], {}, [[]], [None], {"a": 1}, "\ud800"]
ODD_CELLS = [None, True, " ", "x", "hourly", "Total", "1e999", "1,2,3", "%", "()", -1, 0, 2.5, 1e308, "#REF!", "Name"]
ODD_CELLS += ["=", "=A1:B2", "=SUM(", "=9^999", "=Nowhere!A1", "=A:A", "=1&2", "=(-8)^0.5", "=ROUND(1,99)", "Hour 900"]
ODD_CELLS += [datetime(2024, 1, 1), time(3), timedelta(hours=30), "=1E+308*10", "Inflow", "\n", "²"]


def survives(content):
    with suppress(InputError):
        export_scenario(read_scenario_upload(content, "fuzzed").scenario, ".json")


def damaged(content, chance):
    for _ in range(chance.randint(1, 3)):
        at, source = chance.randrange(len(content)), chance.randrange(len(content))
        piece = chance.choice([b"", chance.randbytes(2), content[source : source + 9], b"9" * 12])
        content = content[:at] + piece + content[at + chance.choice([0, 1, 7]) :]
    return content


def slots(data):
    for key in data if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from slots(data[key])


@pytest.mark.parametrize("seed", SEEDS)
def test_damaged_bytes(seed):
    chance, text = random.Random(seed), export_scenario(DAY, ".json").decode()
    for encoding in ["utf-8", "utf-16", "gb18030"] * 60:
        survives(damaged(text.encode(encoding), chance))
    for _ in range(20):
        survives(damaged(day_workbook(), chance))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("sound", [DAY.to_dict(), case()], ids=["scenario", "pglib"])
def test_odd_values_in_json(sound, seed):
    chance = random.Random(seed)
    for _ in range(200):
        data = copy.deepcopy(sound)
        for container, key in chance.sample(list(slots(data)), 2):
            container[key] = chance.choice(ODD_JSON)
        survives(json.dumps(data).encode())


@pytest.mark.parametrize("seed", SEEDS)
def test_odd_values_in_cells(seed):
    chance = random.Random(seed)
    for _ in range(20):
        book = opened()
        for sheet in chance.choices(book.worksheets, k=4):
            row, column = chance.randint(1, sheet.max_row + 1), chance.randint(1, chance.choice([2, sheet.max_column]))
            sheet.cell(row, column).value = chance.choice(ODD_CELLS)
        survives(saved(book))


@pytest.mark.parametrize("seed", SEEDS)
def test_damaged_xml_in_a_sound_archive(seed):
    chance = random.Random(seed)
    with zipfile.ZipFile(BytesIO(day_workbook())) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for target in chance.choices(list(parts), k=25):
        content = BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for name, xml in (parts | {target: damaged(parts[target], chance)}).items():
                archive.writestr(name, xml)
        survives(content.getvalue())
