"""The tables as they are today. A change here needs a revision in migrations/versions.

Documents are JSON text, which returns every number and name exactly on either database. Times are seconds since 1970.
"""

from sqlalchemy import Boolean, Column, Double, ForeignKey, Index, Integer, MetaData, String, Table, Text, false

metadata = MetaData()

runs = Table(
    "runs",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("owner", Text().with_variant(String(64), "sqlite")),  # none for the example
    Column("name", Text, nullable=False),
    Column("note", Text, nullable=False),
    Column("created_at", Double, nullable=False),
    Column("version", Text, nullable=False),
    Column("fingerprint", String(64), index=True),  # equal for questions that have the same answer
    Column("checks", String(32)),  # the run whose answer this one proves tighter
    Column("follows", String(32), index=True),  # the day whose end this one has still to take over
    Column("complete", Boolean, nullable=False),  # its figures will not change again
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
    Column("answered", Boolean, nullable=False, server_default=false()),  # the schedule is in, and any saving due
    Column("revision", Integer, nullable=False, server_default="0"),  # counts the answers stored
    Column("baseline", Text),
    Index("ix_runs_owner_created_at", "owner", "created_at"),
)

studies = Table(
    "studies",
    metadata,
    Column("run_id", String(32), ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True),
    Column("key", Text, primary_key=True),
    Column("asked", Text),  # none for a sensitivity, whose key is its slider's
    Column("result", Text),
)

# A row lasts until its run or study is complete. One that failed or was cancelled stays, to say why.
jobs = Table(
    "jobs",
    metadata,
    Column("ticket", Text, primary_key=True),
    Column("run_id", String(32), ForeignKey("runs.id", ondelete="CASCADE"), nullable=False, index=True),
    Column("study", Text),  # its key; none for the run itself
    Column("position", Integer, nullable=False),  # which of a sensitivity's solves
    Column("owner", Text),  # who asked
    Column("state", String(16), nullable=False, index=True),
    Column("lengthy", Boolean, nullable=False),  # a study, a week or a proof, which gives way to single runs
    Column("crashes", Integer, nullable=False),
    Column("gave_way", Integer, nullable=False),
    Column("queued_at", Double, nullable=False),
    Column("sent_at", Double),  # to the background manager
    Column("alive_at", Double, nullable=False),  # the last sign of life: its solver's, or while it waits, anyone's
    Column("machine", Text),
    Column("pid", Integer),
    Column("message", Text),  # the stage, or why it stopped
    Column("fraction", Double),
    Column("best_cost", Double),
    Column("result", Text),  # a sensitivity's schedule, until the others are in
    Column("single_started_at", Double),  # while it runs: when a single run last left the queue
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
