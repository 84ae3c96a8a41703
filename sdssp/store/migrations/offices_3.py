"""Version 3 of asks and requests: the outbox, and the cases that want a room."""

import sqlalchemy as sa
from alembic import op


def upgrade() -> None:
    """Add the tables."""
    op.create_table(
        "outbox",
        sa.Column("key", sa.Text, primary_key=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("to", "subject", "body", "links")),
        sa.Column("last_day", sa.Date, nullable=False),
        sa.Column("written_at", sa.DateTime, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("tries", sa.Integer, nullable=False),
        sa.Column("due_at", sa.DateTime, nullable=False),
        sa.Column("fault", sa.Text, nullable=False),
    )
    op.create_table(
        "wants",
        sa.Column("case_key", sa.Text, primary_key=True),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("opened_on", sa.Date),
    )
