"""Real lengths, from the import to the command, Find time's suggestion and an upgrade."""

from datetime import timedelta

import pytest
from alembic.migration import MigrationContext
from alembic.operations import Operations

import sdssp as api
from sdssp.actions.finding import read_usual_cases
from sdssp.actions.lengths import read_expected
from sdssp.actions.upkeep import purge
from sdssp.common import intervals
from sdssp.forecast.lengths.model import Lengths
from sdssp.reports.shared.lengths import usual_length
from sdssp.store.migrations import lengths_3
from sdssp.store.tables import documents
from tests.hospitals import MONDAY, OPENS, block, case, everything, stored
from tests.support import sdssp

COMING = case("NEXT", minutes=210, surgeon="Slow", procedure="Colectomy")


def hospital():
    """Slow takes about 280 minutes for 210, and Exact about 210."""
    cases = [COMING]
    for weeks in range(1, 26):
        for surgeon, minutes in (("Slow", 278), ("Exact", 210)):
            day, out = COMING.surgery_date - timedelta(weeks=weeks), OPENS + minutes + 6 * (weeks % 5 - 2)
            past = COMING._replace(
                case_id=f"{surgeon} {weeks}", surgery_date=day, surgeon=surgeon, booked_on=day
            )
            cases.append(past._replace(room="OR 1", time_in=OPENS, time_out=out))
    return stored([block()], cases)


def test_the_command_and_the_function_give_each_coming_case_and_each_surgeon():
    hospital()
    printed = sdssp("lengths", "--date", MONDAY, "--json").json
    (coming,) = printed["cases"]
    assert (coming["case_id"], coming["booked_minutes"]) == ("NEXT", 210)
    assert coming["low_minutes"] < coming["expected_minutes"] == pytest.approx(278, abs=4)
    assert coming["high_minutes"] > coming["expected_minutes"]
    books = [(row["surgeon"], row["books"], row["minutes_over"]) for row in printed["surgeons"]]
    assert books == [("Slow", "too short", 68), ("Exact", "about right", 0)]
    assert api.lengths(morning=MONDAY) == printed


def test_an_earlier_morning_learns_only_from_the_cases_before_it():
    hospital()
    assert api.lengths(morning=MONDAY - timedelta(weeks=5))["learned_from"] == 40
    too_early = api.lengths(morning=MONDAY - timedelta(weeks=20))
    assert {row["expected_minutes"] for row in too_early["cases"]} == {None}
    assert "times in and out" in too_early["warnings"][0]


def test_a_short_booking_is_lengthened_once():
    manager = hospital()
    (usual,) = read_usual_cases(manager, "Slow")
    assert (usual.minutes, usual.to_book) == (210, 280)
    assert "booked for 3 h 30 min, and takes 4 h 40 min" in usual_length(usual)
    assert read_expected(manager, COMING._replace(minutes=280)) == usual.expected
    assert read_usual_cases(manager, "Exact")[0].to_book == 210


def test_a_purge_leaves_no_procedure_among_the_lengths():
    manager = hospital()
    assert "colectomy" in repr(everything()["documents"])
    purge(manager, MONDAY)
    assert "colectomy" not in repr(everything()["documents"])


def test_an_upgrade_learns_what_an_import_would():
    with hospital().database.writing() as records:
        imported = records.get(Lengths)
        records.connection.execute(documents.delete().where(documents.c.name == "lengths"))
        with Operations.context(MigrationContext.configure(records.connection)):
            lengths_3.upgrade()
        assert records.get(Lengths) == imported != Lengths()


def test_the_interval_of_a_median_is_that_of_the_sign_test():
    assert intervals.median(range(1, 21)) == (10.5, 6, 15)
    assert intervals.median(range(1, 6)) == (3, None, None)
