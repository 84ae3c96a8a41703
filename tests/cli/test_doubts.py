"""Small hospitals on which the advice or the scores were once wrong, each with its right result."""

import json

import pytest

from tests.hospitals import everything
from tests.support import outside_file, sdssp

DOUBTS = [
    *("actual_room", "cancelled_block", "cancelled_in_comments", "cancelled_in_room", "hours_and_minutes"),
    *("list_not_grid", "new_room_in_the_past", "no_length", "no_show", "older_export", "one_id_twice_a_day"),
    *("out_before_in", "patient_in_free_text", "released_block", "reused_id", "room_as_location"),
    *("stray_old_row", "thousands", "utc_without_zone", "vanished_request"),
]
HABITS = [
    *("one_room_name_twice", "other_site", "overnight_score", "past_midnight", "placeholder_starts"),
    *("second_surgeon_cell", "second_surgeon_column", "second_surgeon_row", "to_follow"),
]
FOLDERS = {"doubts": DOUBTS, "habits": HABITS}
KNOWN_KEYS = {
    *("as_of", "or_names", "last_may_be_refused", "never_stored", "rows_used", "conflicts"),
    *("placed", "not_placed", "not_before", "cautioned", "used_minutes", "most_allocated_minutes"),
}


def expectations(kind):
    return json.loads(outside_file(f"{kind}/expected.json").read_text())


@pytest.mark.parametrize("kind", FOLDERS)
def test_no_folder_or_expectation_is_left_out(kind):
    assert sorted(expectations(kind)) == FOLDERS[kind]
    assert {key for expected in expectations(kind).values() for key in expected} <= KNOWN_KEYS


@pytest.mark.parametrize(("kind", "name"), [(kind, name) for kind in FOLDERS for name in FOLDERS[kind]])
def test_a_folder_gives_its_result(kind, name):
    folder, expected = outside_file(kind) / name, expectations(kind)[name]
    if "rows_used" in expected:
        check_fit(folder, expected)
        return
    commands = [["setup", folder / "blocks.csv"]]
    for number, day in enumerate(expected["as_of"], 1):
        commands.append(["import", folder / f"cases_{number}.csv", "--as-of", day, "--without-turnover"])
    printed = ""
    for command in commands:
        ran = sdssp(*command)
        printed += ran.out + ran.err
        if ran.code and not (command is commands[-1] and expected.get("last_may_be_refused")):
            assert (ran.code, expected.get("or_names", "\0") in ran.err.lower()) == (2, True), ran.err
            return
    check_worklist(expected)
    check_scores(expected)
    for word in expected.get("never_stored", ()):
        assert word not in printed + str(everything())


def check_fit(folder, expected):
    (file,) = folder.iterdir()
    result = sdssp("fit", file, "--json").json
    is_named = expected.get("or_names", "\0") in " ".join(result["warnings"]).lower()
    assert result["rows_used"] == expected["rows_used"] or is_named


def check_worklist(expected):
    worklist = sdssp("worklist", "--date", "2026-03-02", "--json").json
    if "conflicts" in expected:
        assert len(worklist["conflicts"]) == expected["conflicts"]
    placed = {case["case_id"]: case for case in worklist["cases"] if case["action"] == "place"}
    for name in expected.get("placed", ()):
        assert placed[name]["room"] == "OR 1"
    assert placed.keys().isdisjoint(expected.get("not_placed", ()))
    for name, time in expected.get("not_before", {}).items():
        assert name not in placed or placed[name]["start"] >= time
    for name in expected.get("cautioned", ()):
        assert name not in placed or placed[name]["cautions"]


def check_scores(expected):
    if not {"used_minutes", "most_allocated_minutes"} & set(expected):
        return
    (ortho,) = sdssp("blocks", "--json").json["owners"]
    if "used_minutes" in expected:
        assert ortho["used_minutes"] == expected["used_minutes"]
    else:
        assert ortho["allocated_minutes"] <= expected["most_allocated_minutes"]
