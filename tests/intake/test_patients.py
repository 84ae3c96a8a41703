"""No patient gets in, wherever a name and a number are typed. The people here are invented."""

import csv
import gzip
import io
import json
import shutil
import sqlite3
import zipfile
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest

import sdssp
from sdssp.actions.context import local_context
from sdssp.actions.decisions import accept
from sdssp.actions.finding import read_callers, read_usual_cases
from sdssp.actions.morning import read_morning
from sdssp.actions.upkeep import make_backup
from sdssp.common.errors import InputError
from sdssp.hospital.answers import Answers
from sdssp.hospital.left_out import UNNAMED_NEED, UNNAMED_ROOM
from sdssp.intake.export.export_file import read_export
from sdssp.intake.export.file import FIELDS
from sdssp.store.database import configured_database
from tests.support import ROOT
from tests.support import sdssp as command

NAME, NUMBER = "Testa Exampleton", "8812345"
USUAL = {
    "case_id": "A1",
    "surgery_date": "2026-03-09",
    "booked_on": "2026-02-16",
    "room": "OR 1",
    "start_time": "08:00",
    "minutes": "60",
    "surgeon": "S1",
    "service": "Ortho",
    "status": "Scheduled",
    "priority": "1",
    "procedure": "Hip replacement",
    "needs": "",
}


def export_file(*rows, patients=True):
    """Four usual cases, and then one for each of `rows`, whose patient is NAME."""
    cases = [USUAL | {"case_id": f"A{hour}", "start_time": f"{hour}:00"} for hour in (8, 10, 12, 14)]
    cases += [USUAL | {"case_id": f"B{index}", "start_time": "16:00"} | row for index, row in enumerate(rows)]
    for index, case in enumerate(cases if patients else []):
        own = ("Exampleton, Testa", NUMBER) if index == 4 else (f"Sample, P{index}", f"770{index:04}")
        case.setdefault("Patient Name", own[0])
        case.setdefault("MRN", own[1])
    writer = csv.DictWriter(text := io.StringIO(), list({key: 0 for case in cases for key in case}))
    writer.writeheader()
    writer.writerows(cases)
    return text.getvalue().encode()


def planted(patients=True, features=(), **row):
    export = read_export(export_file(row, patients=patients), features=features)
    return next(case for case in export.cases if case.case_id == "B0")


@pytest.mark.parametrize("patients", [True, False])
@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("Hernia (Testa Exampleton MRN 8812345)", "Hernia [...]"),
        ("Hernia - Mrs Exampleton", "Hernia [...]"),
        ("TESTA EXAMPLETON", ""),
        ("Left hip, call 555-0101", "Left hip [...]"),
        ("Hernia 943 476 5919 repair", "Hernia [...] repair"),
        ("Cataract DOB 02/03/1950", "Cataract [...]"),
        ("Laparoscopic pyeloplasty, left (50544)", "Laparoscopic pyeloplasty, left (50544)"),
        ("L4-5 microdiscectomy", "L4-5 microdiscectomy"),
    ],
)
def test_a_rare_procedure_keeps_only_surgical_words(typed, stored, patients):
    assert planted(patients, procedure=typed).procedure == stored


def test_words_that_several_cases_share_are_the_hospitals_and_are_remembered():
    export = read_export(
        export_file({"procedure": "Leistenbruch links"}, *[{"procedure": "Leistenbruch"}] * 3)
    )
    assert [case.procedure for case in export.cases[4:6]] == ["Leistenbruch"] * 2
    later = read_export(export_file({"procedure": "Leistenbruch"}), export.answers)
    assert later.cases[-1].procedure == "Leistenbruch"


def test_one_patient_with_many_operations_is_no_vocabulary():
    row = {"procedure": "Dressing change Exampleton", "Patient Name": "Testa Exämpleton"}
    export = read_export(export_file(*[row] * 5))
    assert "xampleton" not in repr(export).lower()


def test_a_surgeon_may_share_a_patients_surname_and_be_known_by_a_number():
    assert planted(surgeon="Exampleton").surgeon == "Exampleton"
    assert planted(surgeon="Mr Other").surgeon == "Mr Other"
    assert planted(surgeon="C1234567").surgeon == "C1234567"


@pytest.mark.parametrize("patients", [True, False])
def test_leaving_text_out_frees_no_time_and_loses_no_need(patients):
    def case(**row):
        return planted(patients, ["robot", "Stealth"], **row)

    assert case(room=f"OR 1 ({NAME} {NUMBER})").room == "OR 1"
    assert case(room=f"{NAME} {NUMBER}").room == UNNAMED_ROOM
    assert case(surgeon=f"S1 - {NAME} {NUMBER}").surgeon == "S1"
    assert not case(status="Cancelled for Mrs Exampleton, then rebooked").cancelled
    assert case(needs="Stealth; robot for Mrs Exampleton").needs == ("Stealth", "robot")
    assert case(needs="robot, Orbeye").needs == ("robot", UNNAMED_NEED)
    assert case(needs="call 555-0101").needs == (UNNAMED_NEED,)


def test_a_number_of_the_patients_is_no_case_id():
    accounts = export_file().replace(b"case_id", b"Account Number")
    with pytest.raises(InputError, match="case_id=Account Number"):
        read_export(accounts)
    assert len(read_export(accounts, given=Answers({"case_id": "Account Number"})).cases) == 4
    with pytest.raises(InputError, match="numbers of patients"):
        read_export(export_file(*[{"case_id": f"99000{n}-1", "MRN": f"099000{n}"} for n in range(6)]))


@pytest.mark.parametrize("heading", ["Booking Notes", "Comments", "Extra"])
def test_a_history_is_not_split_by_notes(tmp_path, heading):
    notes = [{heading: f"ring {name} first"} for name in ("Exampleton", "Placeholder", "Specimen")]
    (path := tmp_path / "log.csv").write_bytes(export_file(*notes, *[{}] * 20, patients=False))
    with pytest.raises(InputError, match="identify patients"):
        sdssp.fit(path, by=heading)


TODAY = date(2026, 3, 2)
HEADINGS = [field.key for field in FIELDS] + ["Comments", "Robot", "Anything else"]
QUICK = ("procedure", "status", "needs")


@pytest.fixture
def stored(tmp_path, own_database):
    """Imports a file, and gives all that was printed. `stored.traces()` gives all that is left."""
    (blocks := tmp_path / "blocks.csv").write_text("room,day,start,end,owner\nOR 1,Mon-Fri,8,20,Ortho\n")
    command("setup", blocks)
    path = tmp_path / "cases.csv"

    def run(data, *flags):
        path.write_bytes(data)
        ran = command("import", path, "--as-of", TODAY, "--without-turnover", *flags)
        return (ran.out + ran.err).encode()

    def traces():
        context = local_context(TODAY)
        morning = read_morning(context)
        with zipfile.ZipFile(io.BytesIO(morning.workbook())) as book:
            downloads = [morning.huddle_sheet(), *map(book.read, book.namelist())]
        # Find time's address is the only one with text in it, which comes from these lists.
        offered = repr([read_callers(context), read_usual_cases(context, "S1")]).encode()
        database = Path(own_database.removeprefix("sqlite:///")).read_bytes()
        return b" ".join([database, gzip.decompress(make_backup(context)), offered, *downloads])

    run.traces, run.path = traces, path
    return run


def leaks(data):
    return [word for word in (*NAME.split(), NUMBER) if word.lower().encode() in data.lower()]


@pytest.mark.parametrize(
    "heading", [name if name in QUICK else pytest.param(name, marks=pytest.mark.slow) for name in HEADINGS]
)
def test_a_patient_planted_in_any_column_is_found_nowhere(stored, tmp_path, heading, caplog):
    printed = b""
    for text, patients, room in [
        (f"{USUAL.get(heading, '')} {NAME} {NUMBER}", False, "OR 1"),
        (NAME, True, ""),
        (NUMBER, True, "OR 1"),
    ]:
        if heading == "case_id" and not patients:
            text = text.replace(NUMBER, f"MRN {NUMBER}")  # an id may be any text
        data = export_file({"room": room, heading: text}, patients=patients)
        printed += stored(data, "--dry-run") + stored(data, "--skip-unreadable")
        fitted = command("fit", stored.path, "--by", "service", "--left-out", tmp_path / "left.csv")
        printed += (fitted.out + fitted.err).encode() + b"".join(map(Path.read_bytes, tmp_path.glob("left*")))
    traces = stored.traces()
    assert b"Hip replacement" in traces
    assert (leaks(printed), leaks(traces), leaks(caplog.text.encode())) == ([], [], [])


@pytest.mark.parametrize(
    ("heading", "usual"), [("Site", "Main"), ("Second Surgeon", "S2"), ("surgeon", "S1; S2;")]
)
def test_a_patient_planted_beside_sites_and_further_surgeons_is_found_nowhere(
    stored, tmp_path, heading, usual
):
    (blocks := tmp_path / "sites.csv").write_text(
        "site,room,day,start,end,owner\nMain,OR 1,Mon,8,20,Ortho\nEast,OR 2,Mon,8,20,Ortho\n"
    )
    command("setup", blocks)
    printed = b""
    for text, patients, room in [
        (f"{usual} {NAME} {NUMBER}", False, "OR 1"),
        (f"{usual} {NAME}", True, ""),
        (f"{usual} {NUMBER}", True, "OR 2"),
        *([(NAME, False, ""), (NAME, False, "OR 9")] if heading == "Site" else []),
    ]:
        sound = {"Site": "Main", "start_time": "18:00", heading: usual}
        rows = sound | {"room": room, heading: text}, sound
        printed += stored(export_file(*rows, patients=patients), "--room", "OR 9=other")
        assert (leaks(printed), leaks(stored.traces())) == ([], [])
    assert b"Imported" in printed


@pytest.mark.parametrize(
    ("key", "instead"),
    [
        *((key, "") for key in ("procedure", "needs", "surgeon", "service", "priority", "status")),
        ("other_surgeons", ""),
        ("procedure", "Other"),
    ],
)
def test_unmatching_a_column_erases_it(stored, key, instead):
    """A name that many cases share passes for the hospital's own word."""
    rows = [
        {key: NAME, "surgery_date": f"2026-03-{day}", "room": "", "Other": "Hernia"}
        for day in (10, 11, 12, 13)
    ]
    past = {key: NAME, "surgery_date": "2026-02-23", "booked_on": "2026-02-02"}
    stored(
        export_file(*rows, past, patients=False), "--priorities", f"{NAME},1" if key == "priority" else "1"
    )
    context = local_context(TODAY)
    accept(context, [advice for advice in read_morning(context).worklist.advice if advice.action == "place"])
    rows[0][key] = USUAL.get(key, "S2")  # so that an event holds the name too
    stored(export_file(*rows, patients=False))
    assert leaks(stored.traces())
    assert b"erases" in stored(export_file(*rows, patients=False), "--column", f"{key}={instead}")
    traces = stored.traces()
    assert (leaks(traces), b"Hernia" in traces) == ([], bool(instead))


def test_an_upgrade_takes_out_what_version_2_let_in(own_database):
    path = shutil.copy(ROOT / "tests/store/formats/version-2.db", own_database.removeprefix("sqlite:///"))
    with closing(sqlite3.connect(path)) as connection, connection:
        first, second = (row[0] for row in connection.execute("SELECT case_id FROM cases LIMIT 2"))
        texts = f"Hernia ({NAME} MRN {NUMBER})", f'["robot", "ring {NUMBER}"]', f"Moved as {NAME} is ill"
        update = "UPDATE cases SET procedure = ?, needs = ?, unclear_status = ? WHERE case_id = ?"
        connection.executemany(update, [(*texts, first), ("Rarest of all", "", "Postponed", second)])
        before = json.dumps({"procedure": "Hip for Mrs Exampleton"})
        connection.execute(
            "INSERT INTO events VALUES (99999, ?, '2026-01-05', 'changed', ?)", (first, before)
        )
        connection.execute(
            "UPDATE audit SET case_id = ?, advice = ? WHERE number = 1", (first, f"It is {texts[2]}.")
        )
    with configured_database().reading() as records:
        cases = {case.key: case for case in records.cases_keyed([first, second], duplicates=True)}
    assert (cases[first].procedure, cases[first].needs) == ("Hernia [...]", ("robot", UNNAMED_NEED))
    assert cases[first].unclear_status
    assert (cases[second].procedure, cases[second].unclear_status) == ("Rarest of all", "Postponed")
    assert leaks(Path(path).read_bytes()) == []
