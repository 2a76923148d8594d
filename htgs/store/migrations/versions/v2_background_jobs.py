"""Jobs have tickets in place of turns, sweeps become studies, and a run has a baseline and interim answers."""

import secrets

from alembic import op
from sqlalchemy import Boolean, Column, Double, ForeignKey, Integer, String, Text, false, text

revision = "2"
down_revision = "1"


def upgrade() -> None:
    _upgrade_runs()
    op.create_table(
        "studies",
        Column("run_id", String(32), ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True),
        Column("key", Text, primary_key=True),
        Column("asked", Text),
        Column("result", Text),
    )
    op.execute("INSERT INTO studies (run_id, key, result) SELECT run_id, slider, result FROM sweeps")
    op.drop_table("sweeps")
    _upgrade_jobs()


def _upgrade_runs() -> None:
    op.add_column("runs", Column("answered", Boolean, nullable=False, server_default=false()))
    op.add_column("runs", Column("revision", Integer, nullable=False, server_default="0"))
    op.add_column("runs", Column("baseline", Text))
    op.execute("UPDATE runs SET answered = complete")
    if op.get_bind().dialect.name != "sqlite":  # which holds text of any length already
        op.alter_column("runs", "owner", type_=Text)
    op.drop_index("ix_runs_owner", "runs")
    op.create_index("ix_runs_owner_created_at", "runs", ["owner", "created_at"])


def _upgrade_jobs() -> None:
    """Whatever was running waits again. A sweep's finished solves are kept."""
    before = op.get_bind().execute(text("SELECT * FROM jobs")).all()
    op.drop_table("jobs")
    jobs = op.create_table(
        "jobs",
        Column("ticket", Text, primary_key=True),
        Column("run_id", String(32), ForeignKey("runs.id", ondelete="CASCADE"), nullable=False, index=True),
        Column("study", Text),
        Column("position", Integer, nullable=False),
        Column("owner", Text),
        Column("state", String(16), nullable=False, index=True),
        Column("lengthy", Boolean, nullable=False),
        Column("crashes", Integer, nullable=False),
        Column("gave_way", Integer, nullable=False),
        Column("queued_at", Double, nullable=False),
        Column("sent_at", Double),
        Column("alive_at", Double, nullable=False),
        Column("machine", Text),
        Column("pid", Integer),
        Column("message", Text),
        Column("fraction", Double),
        Column("best_cost", Double),
        Column("result", Text),
    )
    kept = ("run_id", "position", "owner", "queued_at", "alive_at", "message", "result")
    rows = [
        {name: getattr(job, name) for name in kept}
        | {"ticket": f"{int(job.sweep is not None)}-{job.run_id}-{secrets.token_hex(4)}", "study": job.sweep}
        | {"state": "waiting" if job.state == "running" else job.state}
        | {"lengthy": job.sweep is not None, "crashes": 0, "gave_way": 0}
        for job in before
    ]
    op.bulk_insert(jobs, rows)
