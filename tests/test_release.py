"""What the first release offered. Later versions may add to these lists, and never take from them."""

import inspect
import os
import re
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.request import urlopen

import pytest
import typer

import htgs
from htgs.cli.app import app
from htgs.web.hosting.settings import HostSettings
from tests.support import ROOT, small

FUNCTIONS = {  # arguments in order; = marks one that may be left out
    "check": "scenario schedule",
    "compare_results": "runs=",
    "parse_scenario": "data default_name=",
    "read_example": "key=",
    "read_result": "path",
    "read_scenario": "path",
    "solve": "scenario settings= progress= start=",
    "storage_saving": "scenario settings= progress= solved=",
    "with_load": "scenario path peak_mw= options=",
    "write_comparison": "path comparison",
    "write_result": "path scenario result",
    "write_scenario": "path scenario",
}
ATTRIBUTES = {
    "scenario": "format name notes currency load_mw loss_fraction reserve_mw prescheduled thermal hydro "
    "pumped_storage hours demand_mw rivers to_dict",
    "schedule": "format status total_cost lower_bound method seed stopped_early shortfalls proven_infeasible "
    "price_per_mwh prescheduled thermal hydro pumped_storage convergence feasible gap infeasible_verdict to_dict",
    "settings": "method seed seconds population generations crossover_rate mutation_rate k order hydro_profile_mw",
    "saving": "saving saving_low saving_high with_storage without_storage to_dict",
    "report": "passed violations total_cost",
    "comparison": "headline contrasts measures",
    "progress": "stage fraction best_cost",
    "fault": "cause place table row name field",
}
LOAD = "--load --column --day --scale --peak"
SOLVING = (
    f"scenario --method --seed --seconds --out {LOAD} --start --population --generations --crossover-rate "
    "--mutation-rate --k --order --hydro-profile --quiet -q"
)
COMMANDS = {
    "serve": "--host --port",
    "solve": SOLVING,
    "savings": SOLVING,
    "check": f"scenario result {LOAD}",
    "convert": f"source target {LOAD}",
    "read-load": "file --column --day --scale --peak --dates --stamps --decimal --minutes --clock-change --time-zone",
    "backup": "file",
    "restore": "file",
    "migrate": "",
    "worker": "",
}
SETTINGS = (
    "HTGS_DATA_DIR DATABASE_URL REDIS_URL HTGS_PASSWORD HTGS_SECRET_KEY PORT HTGS_PATH_PREFIX HTGS_PROXIES "
    "HTGS_SOLVES HTGS_QUEUE HTGS_QUEUE_EACH HTGS_SOLVE_SECONDS HTGS_SOLVE_MB HTGS_EXAMPLE"
)
EXAMPLES = (
    "four_reservoirs kazarlis_10 kazarlis_100 taipower_dear_oil taipower_dry taipower_heat_wave taipower_solar "
    "taipower_summer"
)
COPIED_PROCFILE_WEB = "gunicorn --config python:htgs.web.hosting.gunicorn_settings app:server"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_keeps_its_arguments_and_new_ones_are_optional(name):
    def written(argument):
        gathers = argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD)
        return argument.name + "=" * (gathers or argument.default is not argument.empty)

    released = FUNCTIONS[name].split()
    now = [written(argument) for argument in inspect.signature(getattr(htgs, name)).parameters.values()]
    assert name in htgs.__all__ and now[: len(released)] == released
    assert all(argument.endswith("=") for argument in now[len(released) :])


def test_what_the_functions_return_keeps_its_attributes():
    assert {"InputError", "Scenario", "Schedule", "Settings"} <= set(htgs.__all__)
    scenario, settings, reports = small("storage_pays"), htgs.Settings(method="ga"), []
    saving = htgs.storage_saving(scenario, settings, reports.append)
    with pytest.raises(ValueError, match="load_mw") as refused:
        htgs.parse_scenario({})
    found = {
        "scenario": scenario,
        "schedule": saving.with_storage,
        "settings": settings,
        "saving": saving,
        "report": htgs.check(scenario, saving.with_storage),
        "comparison": htgs.compare_results((scenario, saving), (scenario, saving.with_storage)),
        "progress": reports[-1],
        "fault": refused.value.faults[0],
    }
    lost = [(of, name) for of, names in ATTRIBUTES.items() for name in names.split() if not hasattr(found[of], name)]
    assert lost == []


def test_the_methods_and_the_examples_keep_their_names():
    assert all(htgs.Settings(method=method).method == method for method in ("ga", "paper", "exact"))
    assert all(htgs.read_example(key).hours for key in EXAMPLES.split())


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_keeps_its_arguments_and_flags(name):
    parameters = typer.main.get_command(app).commands[name].params
    released = set(COMMANDS[name].split())
    assert released <= {word for parameter in parameters for word in parameter.opts}
    assert all(released & set(parameter.opts) for parameter in parameters if parameter.required)


def test_every_setting_is_still_read():
    assert set(SETTINGS.split()) <= {field.alias for field in HostSettings.model_fields.values()}


def test_the_pages_keep_their_addresses_and_element_ids():
    from htgs.web.router import PAGES

    assert {"", "runs", "compare", "week"} <= PAGES.keys()
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "htgs" / "web").rglob("*.py"))
    ids = "scenario-upload run cancel total-cost storage-saving share-link hydro-chart thermal-heatmap reservoir-chart"
    assert [name for name in ids.split() if not re.search(f'"{name}"', source)] == []


@pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")
def test_a_copied_procfile_still_starts_and_answers_on_every_route(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    environment = {name: value for name, value in os.environ.items() if name not in SETTINGS.split()}
    environment |= {"HTGS_DATA_DIR": str(tmp_path), "HTGS_EXAMPLE": "0", "WEB_CONCURRENCY": "1"}
    program, *arguments = COPIED_PROCFILE_WEB.split()
    command = [Path(sys.executable).with_name(program), *arguments, "--bind", f"127.0.0.1:{port}"]
    with subprocess.Popen(command, cwd=ROOT, env=environment) as server:
        try:
            while server.poll() is None and not _listening(port):
                time.sleep(0.1)
            for route in ("/healthz", "/", "/runs", "/week", "/s/abc", "/compare?runs=a,b"):
                with urlopen(f"http://127.0.0.1:{port}{route}", timeout=120) as response:
                    assert response.status == 200
        finally:
            server.terminate()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
