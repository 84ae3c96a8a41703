"""setup, with surgeons and rooms."""

import csv

import pytest

from sdssp.actions.context import local_context
from sdssp.actions.setup import read_setup
from sdssp.reports.shared.spreadsheet import workbook
from tests.hospitals import equipment, services
from tests.support import outside_file, sdssp

BLOCKS = """room,weekday,owner,start,end,release_day
OR 1,Mon,ORT-1,07:30,15:30,2
OR 2,Mon,Joint Group,07:30,15:30,2
OR 2,Tue,Urology,07:30,15:30,2"""
SURGEONS = "surgeon,service,group,unavailable\nORT-1,Ortho,Joint Group,Tue\nURO-1,Urology,,"


@pytest.fixture
def setup(tmp_path):
    def run(*more, blocks=BLOCKS, **files):
        for name, data in ({"blocks": blocks} | files).items():
            (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        flags = [part for name in files for part in (f"--{name}", tmp_path / name)]
        return sdssp("setup", tmp_path / "blocks", *flags, *more, "--json")

    return run


def stored():
    return read_setup(local_context())


def test_all_three_are_stored_or_none_and_what_is_not_given_stays(setup):
    result = setup(surgeons=SURGEONS, rooms="room,has\nOR 1,robot").json
    assert (result["warnings"], result["blocks"], result["columns"]["owner"]) == ([], 3, "owner")
    before = stored()
    refused = setup(
        blocks=BLOCKS.replace("Tue", "Wed"), surgeons="surgeon,group\nX1,G", rooms="has,size\nrobot,big"
    )
    assert refused.code
    assert "In the rooms file: The file has no column for the room" in refused.err
    assert stored() == before
    setup(blocks=BLOCKS.replace("Tue", "Wed"))
    assert stored().blocks[2].weekday == 2
    assert (stored().surgeon("ort1").group, equipment(stored())) == ("Joint Group", {"OR 1": ("robot",)})


@pytest.mark.parametrize(
    ("files", "warning"),
    [
        ({"rooms": "room,has\nOR 9,robot"}, 'has no room "OR 9", so'),
        ({"surgeons": SURGEONS.replace("Joint", "Joints")}, '"Joint Group" (is it Joints Group?)'),
        ({"surgeons": "surgeon,group\nORT-2,Joint Group"}, 'service "ORT-1", which'),
        ({"surgeons": SURGEONS.replace("Tue", "Mon")}, "own block: ORT-1 in OR 1 on Monday"),
        ({"surgeons": SURGEONS, "rooms": "room,services\nOR 1,Urology"}, "OR 1, which does not take Ortho"),
        ({"rooms": "room,services\nOR 2,Ortho"}, "OR 2, which does not take Urology"),
    ],
)
def test_what_does_not_add_up_is_said(setup, files, warning):
    (only,) = setup(**files).json["warnings"]
    assert warning in only


def test_a_question_names_the_flag_of_its_file(setup):
    book = workbook({name: [{"room": "OR 1", "has": name}] for name in ("old", "new")})
    assert "--rooms-sheet new" in setup(rooms=book).err
    setup("--rooms-sheet", "new", rooms=book)
    assert equipment(stored()) == {"OR 1": ("new",)}


def test_the_large_hospital_loads_with_no_warning():
    files = {
        name: (outside_file("large_hospital") / f"{name}.csv") for name in ("blocks", "surgeons", "rooms")
    }
    ran = sdssp(
        "setup", files["blocks"], "--surgeons", files["surgeons"], "--rooms", files["rooms"], "--json"
    )
    assert ran.json["warnings"] == []
    assert len(stored().surgeons) == len(files["surgeons"].read_text().splitlines()) - 1
    assert stored().surgeon("ORT-2").unavailable == ((0, 0, 1440), (2, 0, 1440))
    assert (equipment(stored())["OR 2"], services(stored())) == (("robot",), {"OR 1": ("Cardiac",)})


def test_one_workbook_may_hold_all_three(setup):
    texts = {"Blocks": BLOCKS, "Surgeons": SURGEONS, "Rooms": "room,has,services\nOR 1,robot,"}
    book = workbook({name: list(csv.DictReader(text.splitlines())) for name, text in texts.items()})
    assert setup(blocks=book, surgeons=book, rooms=book).json["warnings"] == []
    assert (len(stored().surgeons), equipment(stored())) == (2, {"OR 1": ("robot",)})
