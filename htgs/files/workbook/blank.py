"""A small workbook to start a system in, with only the columns that most systems need."""

from htgs.files.workbook import layout

COMMON_FIELDS = {
    "thermal": ("name", "max_mw", "cost_linear", "min_mw", "start_cost", "kind"),
    "energy_storage": ("name", "max_mw", "capacity_mwh", "efficiency", "kind"),
    "prescheduled": ("name", "mw", "kind"),
    "limits": ("name", "members", "measure", "max_total", "min_total"),
}
_SHEETS = ("thermal", "energy_storage")


def blank_workbook() -> bytes:
    from htgs.files.workbook.writing import Column, Table, workbook_bytes

    hours = [[hour, None] for hour in range(1, 25)]
    tables = [
        Table(layout.LOAD.title, [Column(layout.heading(spec), spec.help) for spec in layout.LOAD.columns[:2]], hours)
    ]
    for table in _SHEETS:
        sheet = layout.TABLE_SHEETS[table]
        specs = {spec.key: spec for spec in sheet.columns}
        common = [specs[key] for key in COMMON_FIELDS[table] if key != "min_mw"]  # whose cells could not stay empty
        columns = [Column(layout.heading(spec), spec.help, spec.choices) for spec in common]
        tables.append(Table(sheet.title, columns, []))
    return workbook_bytes(tables)
