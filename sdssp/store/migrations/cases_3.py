"""Version 3 of cases: a key beside the id, further surgeons, the time and source of events, and doubts."""

import sqlalchemy as sa
from alembic import op

_MARKER = " (second booking, "  # in version 2 it followed the real id, in the id of a second booking


def upgrade() -> None:
    """Give cases their keys and new facts."""
    _give_cases_keys()
    for name in ("other_surgeons", "actual_room", "site", "follows", "earlier_room"):
        _add_text("cases", name)
    for name in ("earlier_block", "earlier_start"):
        op.add_column("cases", sa.Column(name, sa.Integer))
    for name in ("is_second_booking", "no_show", "from_search"):
        op.add_column("cases", sa.Column(name, sa.Boolean, nullable=False, server_default=sa.false()))
    _take_markers_out_of_ids()
    taken = "SELECT case_key FROM audit WHERE action = 'took an option'"
    op.execute(f'UPDATE cases SET from_search = by_hand WHERE "key" IN ({taken})')
    op.add_column("events", sa.Column("recorded_at", sa.DateTime))
    _add_text("events", "source")
    op.add_column("audit", sa.Column("start", sa.Integer))
    op.create_table(
        "doubts",
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("first_date", sa.Date, nullable=False),
        sa.Column("last_date", sa.Date, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("room", "case_key", "case_id", "detail")),
    )


def _give_cases_keys() -> None:
    """Ids were unique until now, so each becomes its case's key."""
    op.execute('ALTER TABLE cases RENAME COLUMN case_id TO "key"')
    _add_text("cases", "case_id")
    op.execute('UPDATE cases SET case_id = "key"')
    own_key = sa.text('case_id <> "key"')
    op.create_index("cases_by_id", "cases", ["case_id"], sqlite_where=own_key, postgresql_where=own_key)
    op.execute("ALTER TABLE events RENAME COLUMN case_id TO case_key")
    _add_text("audit", "case_key")
    op.execute("UPDATE audit SET case_key = case_id")
    op.drop_index("audit_by_case", "audit")
    op.create_index("audit_by_case", "audit", ["case_key"])


def _take_markers_out_of_ids() -> None:
    cases = sa.table("cases", sa.column("key"), sa.column("case_id"), sa.column("is_second_booking"))
    audit = sa.table("audit", sa.column("case_key"), sa.column("case_id"))
    connection = op.get_bind()
    for key in connection.scalars(sa.select(cases.c.key).where(cases.c.key.contains(_MARKER))).all():
        case_id, marker, _ = key.partition(_MARKER)
        if marker:  # SQLite's search ignores capitals
            second = cases.update().where(cases.c.key == key)
            connection.execute(second.values(case_id=case_id, is_second_booking=True))
            connection.execute(audit.update().where(audit.c.case_key == key).values(case_id=case_id))


def _add_text(table: str, name: str) -> None:
    op.add_column(table, sa.Column(name, sa.Text, nullable=False, server_default=""))
