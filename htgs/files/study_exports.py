"""A study as JSON, a workbook or a report. A writer's libraries load only when used."""

from __future__ import annotations

from typing import TYPE_CHECKING

from htgs.files.json_text import json_bytes

if TYPE_CHECKING:
    from htgs.charts.studies import Study

STUDY_SUFFIXES = (".json", ".xlsx", ".html")


def export_study(study: Study, suffix: str) -> bytes:
    if suffix == ".json":
        return json_bytes(study.to_dict())
    return _report(study) if suffix == ".html" else _workbook(study)


def _report(study: Study) -> bytes:
    from htgs.charts.studies import charts_of, findings_of
    from htgs.files.report.page import THEME, render

    found = findings_of(study)
    return render("study.html", title=found.title, found=found, charts=charts_of(study, THEME).values(), about={})


def _workbook(study: Study) -> bytes:
    from htgs.charts.studies import findings_of
    from htgs.files.workbook.writing import Column, Table, rounded_table, workbook_bytes

    found = findings_of(study)
    words = [
        [found.kind, found.title],
        *(["Finding", sentence] for sentence in (found.headline, *found.remarks)),
        *([figure.label, ". ".join(filter(None, (figure.text, figure.note)))] for figure in found.figures),
        *(["Notice", notice] for notice in found.notices),
        *(["Left out", caveat] for caveat in found.caveats),
    ]
    sheets = [Table("Summary", [Column("Part"), Column("In words")], words)]
    sheets += [rounded_table(each.title, each.headings, each.rows) for each in found.listings if each.rows]
    return workbook_bytes(sheets)
