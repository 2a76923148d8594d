"""Saved runs, sweeps, the queue, the server's keys and wrong passwords."""

from alembic import op
from sqlalchemy import Boolean, Column, Double, ForeignKey, Integer, String, Text

revision = "1"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "runs",
        Column("id", String(32), primary_key=True),
        Column("owner", String(64), index=True),
        Column("name", Text, nullable=False),
        Column("note", Text, nullable=False),
        Column("created_at", Double, nullable=False),
        Column("version", Text, nullable=False),
        Column("fingerprint", String(64), index=True),
        Column("checks", String(32)),
        Column("follows", String(32), index=True),
        Column("complete", Boolean, nullable=False),
        Column("status", String(16)),
        Column("total_cost", Double),
        Column("saved_cost", Double),
        *(Column(name, Text, nullable=False) for name in ("caption", "settings", "adjustments", "base", "scenario")),
        *(Column(name, Text) for name in ("starts", "schedule", "saving")),
    )
    op.create_table(
        "sweeps",
        Column("run_id", String(32), ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True),
        Column("slider", Text, primary_key=True),
        Column("result", Text, nullable=False),
    )
    op.create_table(
        "jobs",
        Column("id", String(32), primary_key=True),
        Column("run_id", String(32), ForeignKey("runs.id", ondelete="CASCADE"), nullable=False, index=True),
        Column("sweep", Text),
        Column("position", Integer, nullable=False),
        Column("owner", String(64)),
        Column("state", String(16), nullable=False, index=True),
        Column("turn", Integer, nullable=False),
        Column("queued_at", Double, nullable=False),
        Column("alive_at", Double, nullable=False),
        Column("attempts", Integer, nullable=False),
        Column("machine", Text),
        Column("pid", Integer),
        Column("lease", String(32)),
        Column("message", Text),
        Column("result", Text),
    )
    op.create_table("keys", Column("name", String(32), primary_key=True), Column("value", Text, nullable=False))
    op.create_table(
        "guesses",
        Column("id", Integer, primary_key=True),
        Column("source", String(64), nullable=False),
        Column("made_at", Double, nullable=False),
    )
