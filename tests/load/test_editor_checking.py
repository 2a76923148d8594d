import json

import pytest
from hypothesis import given

from htgs.errors import InputError
from htgs.web.editor.checking import check_draft, checked
from htgs.web.editor.problems import due
from htgs.web.editor.sheets import blank_draft, draft_of
from tests import worked_today
from tests.files.scenario_strategies import scenarios
from tests.support import example


@pytest.fixture
def draft():
    return draft_of(example("taipower_summer"))


@given(scenarios())
def test_a_draft_loses_nothing(scenario):
    draft = json.loads(json.dumps(draft_of(scenario)))
    edited, faults = check_draft(draft)
    assert faults == []
    assert draft_of(edited) == draft


def test_an_untouched_example_comes_back_the_same(draft):
    assert check_draft(draft) == (example("taipower_summer"), [])


def test_cells_are_read_as_people_type_them(draft):
    draft["hours"][0] |= {"load_mw": "9,100", "loss_fraction": "3%", "reserve_mw": "310 MW"}
    draft["thermal"][0] |= {"status": "Must run", "kind": "Gas turbine", "cost_linear": "1.234"}
    draft["thermal"][1]["cost_linear"] = "833,5"
    draft["hydro"][0] |= {"must_run": "Yes", "travel_h": "2", "prior_release_m3s": "1,5; 2"}
    draft["thermal"].append({"id": "added and left empty"})
    scenario, _ = check_draft(draft)
    assert (scenario.load_mw[0], scenario.loss_fraction[:2], scenario.reserve_mw[:2]) == (9100, [0.03, 0], [310, 300])
    assert (scenario.thermal[0].status, scenario.thermal[0].kind) == ("must_run", "gas_turbine")
    assert [unit.cost_linear for unit in scenario.thermal[:2]] == [1234, 833.5]
    assert (scenario.hydro[0].must_run, scenario.hydro[0].prior_release_m3s) == (True, [1.5, 2])


@pytest.mark.parametrize(
    ("sheet", "row", "column", "cell", "says"),
    [
        ("hours", 4, "load_mw", "high", "Load, hour 5: must be a number"),
        ("hours", 4, "load_mw", "9 GW", "must be a number"),
        ("hours", 4, "load_mw", None, "is empty"),
        ("hours", 7, "hydro-0/inflow_m3s", "-1", "Wan-Ta: Inflow, hour 8: must be at least 0"),
        ("thermal", 2, "min_mw", "900", "is above maximum output"),
        ("thermal", 2, "max_mw", " ", "is required"),
        ("thermal", 2, "name", "01 SC", "also the name of row 1"),
        ("hydro", 1, "downstream", "Sea", "no hydro plant is named"),
        ("hydro/curves", 6, "beta", "x", "Beta: must be a number"),
        ("hydro/curves", 6, "owner", "Nobody", 'Hydro has no "Nobody"'),
        ("about", 0, "currency", "$" * 300, "longer than"),
    ],
)
def test_a_fault_is_placed_at_its_cell(draft, sheet, row, column, cell, says):
    draft[sheet][row][column] = cell
    scenario, [fault] = check_draft(draft)
    assert scenario is None
    assert (fault.sheet, fault.row, fault.column) == (sheet, draft[sheet][row]["id"], column)
    assert says in f"{fault.where}: {fault.cause}"


def test_a_plant_may_go_without_curves(draft):
    draft["pumped_storage/curves"] = []
    scenario, faults = check_draft(draft)
    assert not faults and scenario.pumped_storage[0].curves is None


@pytest.mark.parametrize("cell", [{"a": 1}, [1, [2]], True, 1e400, "\x00"])
def test_odd_cells_give_faults(draft, cell):
    for rows in draft.values():
        for row in rows[:1]:
            row |= dict.fromkeys(row.keys() - {"id"}, cell)
    assert check_draft(draft)[0] is None


@pytest.mark.parametrize("data", [None, [], {"hours": 3}])
def test_what_is_no_draft_is_refused(data):
    with pytest.raises(InputError):
        check_draft(data)


def test_every_table_of_today_comes_back_the_same():
    assert check_draft(draft_of(worked_today.scenario())) == (worked_today.scenario(), [])


def test_an_hourly_field_is_one_number_but_for_the_hours_that_are_typed():
    draft = draft_of(worked_today.scenario())
    draft["fuels"].append({"id": "new-1", "price": "7"})
    draft["hours"][1]["new-1/price"] = "9"
    fuel = check_draft(draft)[0].fuels[-1]
    assert (fuel.name, fuel.price[:3]) == (f"Fuel {len(draft['fuels'])}", [7, 9, 7])


def test_empty_cells_of_a_new_row_wait_for_apply_but_wrong_ones_do_not():
    draft = blank_draft() | {"thermal": [{"id": "new-1", "name": "Coal"}, {"id": "new-2", "max_mw": "lots"}]}

    def shown(pressed):
        return [(fault.row, fault.column) for fault in due(checked(draft), pressed)[0]]

    assert shown(None) == [("new-2", "max_mw")]
    assert shown({"rows": ["new-1", "new-2"]}) == [(None, "load_mw"), ("new-1", "max_mw"), ("new-2", "max_mw")]
