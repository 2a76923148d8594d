"""The tables of docs/files.md that come from the code. `python -m tests.files.field_tables` writes them again."""

import re

from htgs.files import limits
from htgs.scenario.fields import MAX_HOURS, MAX_ROWS, field_specs
from htgs.scenario.model import Scenario
from htgs.scenario.registry import NESTED_ROWS, REGISTRY
from tests.support import ROOT

PAGE = ROOT / "docs" / "files.md"
RECORDS = {"day": Scenario, **{key: table.row for key, table in REGISTRY.items()}, **NESTED_ROWS}
SHAPES = {
    "hourly": "hourly",
    "series": "number or list",
    "rows": "list",
    "names": "list of text",
    "yes_no": "true or false",
    "whole": "whole",
}


def table(header, rows):
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])


def field_table(record):
    def row(spec):
        default = "required" if spec.required else "" if spec.default in (None, []) else f"`{spec.default}`".lower()
        form = ", ".join(f"`{choice}`" for choice in spec.choices) or SHAPES.get(spec.shape, spec.shape)
        form = "list" if spec.key == "load_mw" else form
        default = "the file's name" if record is Scenario and spec.key == "name" else default
        return [f"`{spec.key}`", spec.label, ", ".join(filter(None, (form, spec.unit))), default, spec.help]

    shared = {spec.key for spec in field_specs(RECORDS["hydro"])} if record is RECORDS["pumped_storage"] else ()
    specs = [spec for spec in field_specs(record) if spec.key not in shared]
    return table(["Key", "Column", "Form", "Default", "Meaning"], map(row, specs))


def limit_table():
    most = {
        "Size of a file": f"{limits.MAX_FILE_BYTES // limits.MEGABYTE} MB",
        "Size of a result to check or start from": f"{limits.MAX_RESULT_BYTES // limits.MEGABYTE} MB",
        "Size of a workbook, unpacked": f"{limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB",
        "Hours": f"{MAX_HOURS:,}",
        "Rows in a table, such as thermal units": f"{MAX_ROWS:,}",
        "Cost points or curves, of all rows together": f"{limits.MAX_POINTS:,}",
        "Cells of a workbook, or values in a scenario's JSON": f"{limits.MAX_CELLS:,}",
        "Rows of a load file": f"{limits.MAX_LOAD_ROWS:,}",
        "Sheets": f"{limits.MAX_SHEETS:,}",
        "Levels of brackets in JSON": f"{limits.MAX_NESTING}",
    }
    return table(["What", "At most"], most.items())


def with_current_tables(page):
    def current(found):
        body = limit_table() if found[1] == "sizes" else field_table(RECORDS[found[1]])
        return f"<!-- generated: {found[1]} -->\n{body}<!-- end -->"

    return re.sub(r"<!-- generated: (\w+) -->.*?<!-- end -->", current, page, flags=re.DOTALL)


if __name__ == "__main__":
    PAGE.write_text(with_current_tables(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
