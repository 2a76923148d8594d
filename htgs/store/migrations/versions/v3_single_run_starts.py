"""A running job knows when a single run last started."""

from alembic import op
from sqlalchemy import Column, Double

revision = "3"
down_revision = "2"


def upgrade() -> None:
    op.add_column("jobs", Column("single_started_at", Double))
