"""What a line in My runs says beside the cost."""

from dataclasses import replace

import pytest

from htgs.scenario.adjust import Adjustments
from htgs.studies.baseline import Baseline
from htgs.web.runs.page import _figures
from tests.hosting.support import ANN, BOB, QUICK, work_off
from tests.support import small

DAY = small("storage_pays")


def test_load_that_is_shed_is_named_also_where_the_answer_is_reused(host):
    short = DAY.model_copy(update={"load_mw": [100.0, 9000.0], "unserved_price": 1000.0})
    for owner in (ANN, BOB):
        run_id = host.jobs.submit(owner, short, settings=QUICK)
        work_off(host)
        (entry,) = host.store.entries(owner)
        assert entry.unserved_mwh == pytest.approx(sum(host.store.get(run_id).schedule.unserved_mw))
        assert entry.unserved_mwh > 8000
        assert "MWh unserved" in str(_figures(entry))
        assert entry.saving_shortage == pytest.approx(74_000)
        assert "saved 72,000, counting priced shortage" in str(_figures(entry))


def test_a_difference_within_the_proven_margin_is_too_close_to_tell(host):
    first = host.jobs.submit(ANN, DAY, settings=QUICK)
    work_off(host)
    run = host.store.get(first)
    parts = {name: getattr(run, name) for name in ("name", "base", "adjustments", "scenario", "settings", "schedule")}
    host.jobs.submit(ANN, DAY, Adjustments(sliders={"load": 10}), QUICK, baseline=Baseline(run_id=first, **parts))
    work_off(host)
    entry = host.store.entries(ANN)[0]
    assert entry.total_cost >= entry.bound > entry.baseline_cost >= entry.baseline_bound
    assert "too close" not in str(_figures(entry))
    assert "worse" in str(_figures(entry)) and "worse" not in str(_figures(replace(entry, bound=0)))
    assert "too close to tell" in str(_figures(replace(entry, bound=entry.baseline_cost - 1)))
    cheaper = replace(entry, total_cost=entry.baseline_cost - 5, baseline_bound=entry.baseline_cost - 9)
    assert cheaper.too_close_to_tell
