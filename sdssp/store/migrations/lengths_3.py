"""Version 3 stores the real lengths that the cases show, so that an upgraded hospital has them at once."""

import sqlalchemy as sa
from alembic import op
from pydantic import TypeAdapter

from sdssp.forecast.lengths.model import Lengths
from sdssp.store.timed_cases import learned_lengths

_documents = sa.table("documents", sa.column("name"), sa.column("content"))


def upgrade() -> None:
    """Learn real lengths from the stored times in and out."""
    connection = op.get_bind()
    lengths = learned_lengths(connection)
    if lengths.cases:
        content = TypeAdapter(Lengths).dump_json(lengths).decode()
        connection.execute(_documents.insert().values(name="lengths", content=content))
