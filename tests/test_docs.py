"""The manual's examples run, and its tables and links agree with the code.

Each Python block of a page is run, and each `htgs` line of its shell blocks, in order, in a folder that has a copy of
data/. A line that ends in `# exits N` must give that status. `<!-- not run: why -->` before a block exempts it.
"""

import inspect
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest
from typer.main import get_command

import htgs
from htgs.cli.app import app
from tests.cli_support import run_cli
from tests.files import field_tables
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"(<!-- not run.*-->\s*)?^ *```(\w*)\n((?s:.*?))^ *```", re.MULTILINE)
COMMAND = re.compile(r"^\s*(?:\$ )?(?:\S*/)?htgs (.*)", re.MULTILINE)
NEVER_END = ("serve", "worker")
COMMANDS = get_command(app).commands

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def run_command(line):
    arguments, output = shlex.split(line, comments=True), None
    if ">" in arguments:
        *arguments, _, output = arguments
    if arguments[0] in NEVER_END:
        COMMANDS[arguments[0]].make_context(arguments[0], arguments[1:])
        return
    if arguments[0] == "backup":
        run_cli("migrate")  # the database that a server would have left
    outcome, expected = run_cli(*arguments), re.search(r"# exits (\d)", line)
    assert outcome.status == (int(expected[1]) if expected else 0), f"htgs {line}\n{outcome.err}"
    if output:
        Path(output).write_text(outcome.out, encoding="utf-8")


@each_page
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    shutil.copytree(ROOT / "tests" / "data", tmp_path / "tests" / "data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HTGS_DATA_DIR", str(tmp_path / "runs"))
    for setting in ("DATABASE_URL", "REDIS_URL"):
        monkeypatch.delenv(setting, raising=False)
    names = {}
    for exempt, language, code in FENCE.findall(text(page)):
        if language == "python" and not exempt:
            exec(compile(code, page.name, "exec"), names)
        elif language in ("sh", "bash", "console") and not exempt:
            for line in COMMAND.findall(code.replace("\\\n", " ")):
                run_command(line)


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(file), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_field_and_limit_tables_are_current():
    page = text(field_tables.PAGE)
    assert set(re.findall(r"<!-- generated: (\w+)", page)) == {*field_tables.RECORDS, "sizes"}
    assert page == field_tables.with_current_tables(page), "run python -m tests.files.field_tables"


def test_the_example_of_scenario_json_is_valid():
    (code,) = (code for _, language, code in FENCE.findall(text("docs/files.md")) if language == "json")
    assert htgs.parse_scenario(json.loads(code)).hours == 2


def test_the_public_api_is_what_the_manual_lists():
    listed = dict(
        re.findall(r"^\| `(\w+)(?:\((.*)\))?` \|", text("docs/api.md").partition("# The public API")[2], re.M)
    )
    assert sorted(listed) == sorted(htgs.__all__)
    for name, parameters in listed.items():
        if parameters:
            written = re.findall(r"(?:^|, )\**(\w+)", parameters)
            assert list(inspect.signature(getattr(htgs, name)).parameters)[: len(written)] == written


def test_every_option_of_read_load_is_in_the_manual():
    options = [parameter.opts[0] for parameter in COMMANDS["read-load"].params if parameter.opts[0].startswith("--")]
    assert [option for option in options if f"| `{option}" not in text("docs/load-files.md")] == []


def test_every_command_and_every_option_of_solve_is_in_the_manual():
    options = [parameter.opts[0] for parameter in COMMANDS["solve"].params if parameter.opts[0].startswith("--")]
    words = [*(f"`htgs {name}" for name in COMMANDS), *(f"`{option}" for option in options)]
    assert [word for word in words if word not in text("docs/api.md")] == []
