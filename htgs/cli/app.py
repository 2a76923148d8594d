"""Which commands there are."""

from typing import Annotated

from typer import Exit, Option, Typer

from htgs.cli import fleet, hosting, load, scenarios, solving, studies
from htgs.cli.terminal import answer

app = Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # errors quote the user's own words, which must not be read as markup
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 110},
    epilog="Exit status: 0 done; 1 the audit found a broken rule; 2 bad input; 3 no feasible schedule.",
)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        answer(f"htgs {version('htgs')}")
        raise Exit


@app.callback()
def _htgs(
    version: Annotated[bool, Option("--version", callback=_show_version, help="Show the version and exit.")] = False,
) -> None:
    """Plan a power system's day: thermal units, rivers and pumped storage at least cost."""


app.command()(hosting.serve)
for name, words in solving.HELP.items():
    app.command(name, help=words)(solving.schedule_day)
app.command()(studies.week)
app.command()(studies.review)
app.command()(scenarios.check)
app.command()(scenarios.convert)
app.command()(load.read_load)
app.command()(fleet.read_fleet)
for command in (hosting.backup, hosting.restore, hosting.migrate, hosting.worker):
    app.command()(command)
