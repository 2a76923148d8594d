"""Opens the files, recognises their layout, and says what became of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from htgs.errors import InputError
from htgs.files.disk import AnyPath, naming_file, read_bytes
from htgs.files.fleet import dispaset, genx, mapped, pypsa, rts_gmlc, unit_commitment_jl
from htgs.files.fleet.clock import Clock
from htgs.files.fleet.fleet import Fleet
from htgs.files.fleet.proposals import ColumnMap, our_own, proposed
from htgs.files.fleet.report import Report, Section
from htgs.files.fleet.table import GridTable, Table, is_json, open_tables, spelling, unpacked
from htgs.files.limits import MAX_FILE_BYTES, MEGABYTE
from htgs.files.scenarios import read_scenario_upload
from htgs.scenario import Scenario
from htgs.scenario.registry import row_counts
from htgs.scenario.unsettled import flagged, gaps

LAYOUTS = (rts_gmlc, pypsa, genx, dispaset, unit_commitment_jl)  # each has a TITLE, its MARKS, and `read`
MOST_FILES = 100
_HEADER_WORDS = ("name", "snapshot", "Time_Index", "Period", *(mark for layout in LAYOUTS for mark in layout.MARKS))
_MOST_NOTES = 19_000
File = tuple[str, bytes]  # its name and its content


@dataclass(frozen=True)
class Imported:
    scenario: Scenario
    report: Report
    days: int = 1  # in the time series


class UnknownLayout(InputError):
    def __init__(self, proposal: ColumnMap) -> None:
        titles = ", ".join(layout.TITLE for layout in LAYOUTS)
        super().__init__(f"The layout is none of {titles}, so its columns must be mapped to keys.")
        self.proposal = proposal


class FleetFiles:
    """Files that describe one system between them."""

    def __init__(self, files: Sequence[File], headers: Sequence[str] = ()) -> None:
        """`headers` are known to be in the files, and help to find their row."""
        if not 0 < len(files) <= MOST_FILES or sum(len(content) for _, content in files) > MAX_FILE_BYTES:
            raise InputError(f"Give 1 to {MOST_FILES} files, of at most {MAX_FILE_BYTES // MEGABYTE} MB in all.")
        known = set(map(spelling, (*_HEADER_WORDS, *headers)))
        self.files: list[File] = []
        self.tables: list[Table] = []
        for name, content in dict.fromkeys(files):
            with naming_file(name):
                self.files.append((name, content := unpacked(content)))
                if not content.strip():
                    raise InputError("The file is empty.")
                self.tables += open_tables(name, content, known)
        self.grids = [table for table in self.tables if isinstance(table, GridTable)]
        self.layout = next((each for each in LAYOUTS if any(table.has(*each.MARKS) for table in self.tables)), None)

    @classmethod
    def at(cls, paths: Sequence[AnyPath], headers: Sequence[str] = ()) -> "FleetFiles":
        """A folder stands for its CSV files, with those in GenX's `resources` and `system`."""
        found: list[Path] = []
        for path in map(Path, paths):
            folders = (path, path / "resources", path / "system")
            found += [file for each in folders for file in sorted(each.glob("*.csv"))] if path.is_dir() else [path]
        return cls([(path.name, read_bytes(path)) for path in found[: MOST_FILES + 1]], headers)

    @property
    def is_scenario(self) -> bool:
        """Whether it is one of our own files, or a pglib-uc case."""
        sheets = {spelling(table.section or "") for table in self.grids}
        ours = sheets & {"load", "inputload"} and sheets & {"thermal", "inputthermal", "scenario"}
        return len(self.files) == 1 and not self.layout and bool(ours or is_json(self.files[0][1]))

    def proposal(self) -> ColumnMap:
        return list(dict(pair for table in self.grids for pair in proposed(table)).items())

    def read(self, mapping: ColumnMap | None = None, day: int | None = None) -> Imported:
        """Raises UnknownLayout where a mapping is needed. A header that is mapped to "" is not read."""
        report = Report()
        if self.is_scenario and not mapping:
            own = read_scenario_upload(self.files[0][1], self.files[0][0])
            for notice in own.notices:
                report.add("Assumed", notice.rstrip("."))
            return self._finished(own.scenario, report, "a scenario file")
        fleet = Fleet(Clock(report, day), report)
        if self.layout and not mapping:
            self.layout.read(self.tables, fleet)
        elif mapping or any(key == "max_mw" for table in self.grids for _, key in our_own(table, labels=True)):
            mapped.read(self.grids, mapping or [], fleet)
        elif self.grids:
            raise UnknownLayout(self.proposal())
        else:
            raise InputError("No table of plants was found.")
        title = (mapped if mapping or not self.layout else self.layout).TITLE
        main = max(self.tables, key=lambda table: len(table.used) * any(row.name for row in table.rows))
        stem = PureWindowsPath(main.file).stem.encode("utf-8", "replace").decode()
        scenario = fleet.scenario(f"{title} fleet" if self.layout and len(self.files) > 1 else stem)
        self._list_the_rest(report)
        notes = "\n".join([f"Imported from {main.file} ({title}).", *report.lines()])[:_MOST_NOTES]
        notes = notes.encode("utf-8", "replace").decode()
        return self._finished(flagged(scenario.model_copy(update={"notes": notes})), report, title, fleet.clock.days)

    def _list_the_rest(self, report: Report) -> None:
        report.add("Ignored", "Lines and buses: all plants and loads stand at one node")
        for table in self.tables:
            if not table.used:
                report.add("Ignored", "Tables that were not read", table.name)
                continue
            if unread := table.unread():
                report.add("Ignored", f"Columns of {table.name}", *unread)
            for notice in dict.fromkeys(table.notices):
                section: Section = "Converted" if " was converted " in notice else "Assumed"
                report.add("Ignored" if notice.endswith("not read.") else section, notice.rstrip("."))

    def _finished(self, scenario: Scenario, report: Report, title: str, days: int = 1) -> Imported:
        listed = row_counts(scenario) + [f"{scenario.hours} hours of load"] * any(scenario.load_mw)
        report.add("Read", f"From {title}: {', '.join(listed)}")
        for gap in gaps(scenario):
            report.add("To settle", str(gap).rstrip("."))
        return Imported(scenario, report, days)
