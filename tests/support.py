"""Scenarios for tests, and the outside cases and referee where they are present."""

import importlib.util
import json
from pathlib import Path

import pytest

from htgs.scenario import parse_scenario

ROOT = Path(__file__).parent.parent
SMALL = ROOT / "tests" / "data" / "small"
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the outside cases and referee (../shared) are absent")


def read_json(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def small(name):
    return parse_scenario(read_json(SMALL / f"{name}.json"))


def example(name):
    return parse_scenario(read_json(ROOT / "data" / f"{name}.json"))


def shared_case(name):
    return parse_scenario(read_json(SHARED / "cases" / f"{name}.json"))


def referee_faults(scenario, schedule):
    spec = importlib.util.spec_from_file_location("referee", SHARED / "referee.py")
    referee = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(referee)
    return referee.judge(scenario.to_dict(), schedule.to_dict())[1]
