"""Sign-ins that have been ended."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.create_table(
        "sign_outs",
        sa.Column("sign_in", sa.Text, primary_key=True),
        sa.Column("issued", sa.Double, nullable=False),
    )
