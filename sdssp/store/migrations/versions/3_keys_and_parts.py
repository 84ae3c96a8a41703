"""A key for each case, doubts, and the hospital in parts. Each part's steps are in a module of its own."""

from sdssp.store.migrations import cases_3, hospital_3, lengths_3, offices_3, text_3

revision = "3"
down_revision = "2"


def upgrade() -> None:
    cases_3.upgrade()
    hospital_3.upgrade()
    text_3.upgrade()
    offices_3.upgrade()
    lengths_3.upgrade()
