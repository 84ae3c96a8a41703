"""More facts of a case, the events behind it, and sign-ins that have been ended."""

import json

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    _keep_the_hospitals_rules()
    for name in ("procedure", "group", "needs", "other_dates", "unclear_status"):
        op.add_column("cases", sa.Column(name, sa.Text, nullable=False, server_default=""))
    for name in ("time_in", "time_out"):
        op.add_column("cases", sa.Column(name, sa.Integer))
    for name in ("cancelled_on", "moved_on", "original_date", "asked_date", "move_accepted_on"):
        op.add_column("cases", sa.Column(name, sa.Date))
    for name in ("made_room_for", "same_as"):
        op.add_column("cases", sa.Column(name, sa.Text, nullable=False, server_default=""))
    op.add_column("cases", sa.Column("dates_typed", sa.Boolean, nullable=False, server_default=sa.false()))
    op.create_table(
        "events",
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("case_id", sa.Text, nullable=False),
        sa.Column("happened_on", sa.Date, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("replaced", sa.Text, nullable=False),
    )
    op.create_index("events_by_case", "events", ["case_id"])
    op.create_table(
        "sign_outs",
        sa.Column("sign_in", sa.Text, primary_key=True),
        sa.Column("issued", sa.Double, nullable=False),
    )


def _keep_the_hospitals_rules() -> None:
    """A new hospital asks owners first, and holds them to room limits. A stored one goes on as it was."""
    documents = sa.table("documents", sa.column("name"), sa.column("content"))
    is_hospital, connection = documents.c.name == "hospital", op.get_bind()
    if content := connection.scalar(sa.select(documents.c.content).where(is_hospital)):
        try:
            hospital = json.loads(content)
            hospital["policy"] = {"guard": True} | hospital.get("policy", {})
        except (ValueError, TypeError, AttributeError):
            return  # it is damaged, which reading it will report
        hospital |= {"asks_first": False, "recommend_asking": True, "limits_spare_owners": True}
        connection.execute(documents.update().where(is_hospital).values(content=json.dumps(hospital)))
