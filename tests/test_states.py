from htgs.solver import solve
from htgs.web.plan.shortage import unchecked_ideas
from tests.studies.days import day


def test_a_day_short_of_supply_and_reserve_gives_each_remedy_once():
    shown = unchecked_ideas(solve(day([600], reserve_mw=50)))
    remedies = "lower the load", "lower the reserve", "put units back in service"
    assert [shown.count(remedy) for remedy in remedies] == [1, 1, 1]
