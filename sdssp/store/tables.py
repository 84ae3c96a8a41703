"""The tables as they are today. A change here needs a migration."""

import sqlalchemy as sa

VERSION_TABLE = "sdssp_version"
VERSION = "3"

metadata = sa.MetaData()
HAS_OWN_KEY = sa.text('case_id <> "key"')


def _required(name: str, kind: type[sa.types.TypeEngine]) -> sa.Column:
    return sa.Column(name, kind, nullable=False)


# Small things that are read and written whole, as JSON: the set-up, the fitted demand, the record of imports.
documents = sa.Table(
    "documents", metadata, sa.Column("name", sa.Text, primary_key=True), _required("content", sa.Text)
)

# Each case as it stands after its last event. case_rows.py says which column holds what.
cases = sa.Table(
    "cases",
    metadata,
    sa.Column("key", sa.Text, primary_key=True),
    _required("surgery_date", sa.Date),
    _required("service", sa.Text),
    _required("minutes", sa.Integer),
    _required("room", sa.Text),
    sa.Column("start", sa.Integer),
    _required("surgeon", sa.Text),
    _required("priority", sa.Text),
    _required("cancelled", sa.Boolean),
    sa.Column("booked_on", sa.Date),
    sa.Column("first_seen", sa.Date),
    _required("minutes_assumed", sa.Boolean),
    _required("by_hand", sa.Boolean),
    _required("missing", sa.Boolean),
    _required("placed_room", sa.Text),
    sa.Column("placed_block", sa.Integer),
    sa.Column("placed_start", sa.Integer),
    sa.Column("earlier_room", sa.Text, nullable=False, server_default=""),
    sa.Column("earlier_block", sa.Integer),
    sa.Column("earlier_start", sa.Integer),
    sa.Column("held_on", sa.Date),
    _required("hold_reason", sa.Text),
    _required("overruled_room", sa.Text),
    sa.Column("overruled_on", sa.Date),
    sa.Column("queued_on", sa.Date),
    sa.Column("left_queue_on", sa.Date),
    _required("was_blocked", sa.Boolean),
    *(_required(name, sa.Text) for name in ("procedure", "group", "needs", "other_dates", "unclear_status")),
    *(sa.Column(name, sa.Integer) for name in ("time_in", "time_out")),
    *(sa.Column(name, sa.Date) for name in ("cancelled_on", "moved_on", "original_date")),
    *(sa.Column(name, sa.Date) for name in ("asked_date", "move_accepted_on")),
    *(_required(name, sa.Text) for name in ("made_room_for", "same_as")),
    _required("dates_typed", sa.Boolean),
    *(_required(name, sa.Text) for name in ("case_id", "other_surgeons", "actual_room", "site", "follows")),
    *(_required(name, sa.Boolean) for name in ("is_second_booking", "no_show", "from_search")),
    sa.Index("cases_by_date", "surgery_date"),
    # Nearly every id is its case's key. A whole index would only add to each search for damage.
    sa.Index("cases_by_id", "case_id", sqlite_where=HAS_OWN_KEY, postgresql_where=HAS_OWN_KEY),
)

# After `number`, in the order of hospital.events.Event.
events = sa.Table(
    "events",
    metadata,
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    _required("case_key", sa.Text),
    _required("happened_on", sa.Date),
    _required("kind", sa.Text),
    _required("replaced", sa.Text),
    sa.Column("recorded_at", sa.DateTime),
    _required("source", sa.Text),
    sa.Index("events_by_case", "case_key"),
)

# After `number`, in the order of hospital.doubt.Doubt. Those that a case carries are in its own row.
doubts = sa.Table(
    "doubts",
    metadata,
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    _required("kind", sa.Text),
    _required("first_date", sa.Date),
    _required("last_date", sa.Date),
    *(_required(name, sa.Text) for name in ("room", "case_key", "case_id", "detail")),
)

# After `number`, in the order of hospital.records.Entry.
audit = sa.Table(
    "audit",
    metadata,
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    _required("at", sa.DateTime),
    _required("person", sa.Text),
    _required("action", sa.Text),
    _required("detail", sa.Text),
    _required("case_id", sa.Text),
    sa.Column("surgery_date", sa.Date),
    _required("room", sa.Text),
    _required("advice", sa.Text),
    sa.Column("followed", sa.Boolean),
    _required("undone", sa.Boolean),
    _required("case_key", sa.Text),
    sa.Column("start", sa.Integer),
    sa.Index("audit_by_time", "at"),
    sa.Index("audit_by_case", "case_key"),
)

# After `number`, in the order of hospital.block_change.BlockChange.
block_changes = sa.Table(
    "block_changes",
    metadata,
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    _required("date", sa.Date),
    _required("room", sa.Text),
    _required("change", sa.Text),
    _required("start", sa.Integer),
    _required("end", sa.Integer),
    _required("from_file", sa.Boolean),
)

# After `number`, in the order of hospital.ask.Ask.
asks = sa.Table(
    "asks",
    metadata,
    sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
    _required("date", sa.Date),
    _required("room", sa.Text),
    _required("start", sa.Integer),
    _required("end", sa.Integer),
    _required("owner", sa.Text),
    _required("state", sa.Text),
    *(_required(name, sa.Text) for name in ("kind", "case_key", "new_case")),
    sa.Column("wanted_start", sa.Integer),
    _required("wanted_minutes", sa.Integer),
    _required("requester", sa.Text),
    *(sa.Column(name, sa.Date) for name in ("sent_on", "lapses_on", "answered_on")),
    _required("key", sa.Text),
)

# In the order of hospital.offices.Want.
wants = sa.Table(
    "wants",
    metadata,
    sa.Column("case_key", sa.Text, primary_key=True),
    _required("date", sa.Date),
    sa.Column("opened_on", sa.Date),
)

# The fields of hospital.mail.Mail.
outbox = sa.Table(
    "outbox",
    metadata,
    sa.Column("key", sa.Text, primary_key=True),
    *(_required(name, sa.Text) for name in ("to", "subject", "body", "links")),
    _required("last_day", sa.Date),
    _required("written_at", sa.DateTime),
    _required("state", sa.Text),
    _required("tries", sa.Integer),
    _required("due_at", sa.DateTime),
    _required("fault", sa.Text),
)

# Sign-ins that were ended early, each with the time it began, in seconds since 1970.
sign_outs = sa.Table(
    "sign_outs", metadata, sa.Column("sign_in", sa.Text, primary_key=True), _required("issued", sa.Double)
)

# These are searched for damage at every opening, however large the file.
SMALL = [documents, block_changes, asks, wants, outbox, doubts, sign_outs]

# A restore leaves the sign-outs as they are: it must not let anyone back in.
BACKED_UP = [table for table in metadata.sorted_tables if table is not sign_outs]
