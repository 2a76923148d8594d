"""The tables as they are today. A change here needs a revision in migrations/versions.

Documents are JSON text, which returns every number and name exactly on either database. Times are seconds since 1970.
"""

from sqlalchemy import Boolean, Column, Double, ForeignKey, Integer, MetaData, String, Table, Text

metadata = MetaData()

runs = Table(
    "runs",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("owner", String(64), index=True),  # none for the example
    Column("name", Text, nullable=False),
    Column("note", Text, nullable=False),
    Column("created_at", Double, nullable=False),
    Column("version", Text, nullable=False),
    Column("fingerprint", String(64), index=True),  # equal for questions that have the same answer
    Column("checks", String(32)),  # the run that this one checks with the exact solver
    Column("follows", String(32), index=True),  # the day whose end this one has still to take over
    Column("complete", Boolean, nullable=False),  # the schedule is in, and the saving if one is due
    # Copied out of the documents, so that a list of runs need not read them.
    Column("status", String(16)),
    Column("total_cost", Double),
    Column("saved_cost", Double),
    Column("caption", Text, nullable=False),
    # The documents come last: SQLite reads a row from its start.
    Column("settings", Text, nullable=False),
    Column("adjustments", Text, nullable=False),
    Column("base", Text, nullable=False),
    Column("scenario", Text, nullable=False),
    Column("starts", Text),  # the schedules that the searches start from, until the run is complete
    Column("schedule", Text),
    Column("saving", Text),
)

sweeps = Table(
    "sweeps",
    metadata,
    Column("run_id", String(32), ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True),
    Column("slider", Text, primary_key=True),
    Column("result", Text, nullable=False),
)

# A row lasts until its run or sweep is complete. One that failed or was cancelled stays, to say why.
jobs = Table(
    "jobs",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("run_id", String(32), ForeignKey("runs.id", ondelete="CASCADE"), nullable=False, index=True),
    Column("sweep", Text),  # the slider's key; none for the run itself
    Column("position", Integer, nullable=False),  # which of the sweep's solves
    Column("owner", String(64)),  # who asked
    Column("state", String(16), nullable=False, index=True),
    Column("turn", Integer, nullable=False),
    Column("queued_at", Double, nullable=False),
    Column("alive_at", Double, nullable=False),  # the last sign of life: its solver's, or while it waits, anyone's
    Column("attempts", Integer, nullable=False),
    Column("machine", Text),
    Column("pid", Integer),
    Column("lease", String(32)),
    Column("message", Text),
    Column("result", Text),  # a sweep's schedule, until the others are in
)

keys = Table(
    "keys",
    metadata,
    Column("name", String(32), primary_key=True),
    Column("value", Text, nullable=False),
)

guesses = Table(
    "guesses",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("source", String(64), nullable=False),
    Column("made_at", Double, nullable=False),
)
