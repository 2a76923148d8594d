import pytest

from htgs.errors import InputError
from htgs.files.load import LoadProfile, lay_over
from htgs.scenario import parse_scenario

HOURS = list(range(1, 25))


def fleet(values=HOURS):
    solar = {"name": "Sun", "mw": values, "min_mw": 0}
    return parse_scenario(
        {"name": "Fleet", "load_mw": [100] * len(values), "reserve_mw": values, "prescheduled": [solar]}
    )


@pytest.mark.parametrize(
    ("before", "hours", "after"),
    [
        (HOURS, 24, HOURS),
        (HOURS, 23, [1, 2, *HOURS[3:]]),
        (HOURS, 25, [1, 2, 3, *HOURS[2:]]),
        (HOURS, 48, HOURS * 2),
        (HOURS, 4, [1, 2, 3, 4]),
        ([1, 2, *HOURS[3:]], 24, [1, 2, 2, *HOURS[3:]]),
        ([1, 2, 3, *HOURS[2:]], 24, HOURS),
        (list(range(1, 49)), 24, HOURS),
    ],
)
def test_hourly_values_keep_their_time_of_day(before, hours, after):
    scenario, notes = lay_over(fleet(before), LoadProfile([120] * hours))
    assert scenario.load_mw == [120] * hours
    assert scenario.reserve_mw == scenario.prescheduled[0].mw == after
    assert bool(notes) == (len(before) != hours)


def test_scaling_keeps_the_shape_and_spares_the_warning():
    profile = LoadProfile([1000, 4000] * 12)
    assert "Check the unit" in lay_over(fleet(), profile)[1][0]
    scenario, notes = lay_over(fleet(), profile, peak_mw=120)
    assert (scenario.load_mw, notes) == ([30, 120] * 12, ["Scaled from a peak of 4,000 MW to 120 MW."])


def test_no_load_cannot_be_scaled():
    with pytest.raises(InputError, match="0 in every hour"):
        lay_over(fleet(), LoadProfile([0] * 24), peak_mw=100)


def test_the_name_tells_only_the_latest_load():
    monday, _ = lay_over(fleet(), LoadProfile([100] * 24, "Monday"))
    assert lay_over(monday, LoadProfile([100] * 24, "Tuesday"))[0].name == "Fleet, load of Tuesday"
