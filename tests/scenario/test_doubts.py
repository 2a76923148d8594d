import pytest

from htgs.files.examples import list_examples, read_example
from htgs.scenario.doubts import doubts
from tests.worked_today import SCENARIO, scenario

COKE = {"fuels": [*SCENARIO["fuels"], {"name": "Coke", "unit": "t"}], "Coal": {"fuel": "Coke", "heat_rate": 1}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"Coal": {"heat_rate": 9}}, "without a fuel, and none is named for Coal"),
        ({"Coal": {"fuel": "Gas"}}, "without a heat rate, and none is given for Coal"),
        ({"Coal": {"co2_t_per_mwh": 0}, "Gas": {"co2_t_per_unit": 0}, "limits": []}, "no unit emits any"),
        ({"Gas supply": {"members": ["coal"]}}, "Gas supply has nothing to count"),
        (COKE | {"Gas supply": {"members": []}}, "different units: GJ and t"),
    ],
)
def test_a_price_or_a_limit_with_nothing_to_act_on_is_pointed_out(changes, words):
    (doubt,) = doubts(scenario(**changes))
    assert words in doubt


def test_sound_days_raise_no_doubt():
    days = [scenario(), *(read_example(example.key) for example in list_examples())]
    assert [doubt for day in days for doubt in doubts(day)] == []
