"""To key in, as sentences and rows."""

from typing import Any

from sdssp.advice.key_in import KeyIn, Step
from sdssp.common.clock import clock, short_date
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.reports.shared.words import count, some
from sdssp.reports.today.cautions import caution_sentences
from sdssp.reports.today.conflicts import room_and_time
from sdssp.reports.today.worklist import unchecked_times
from sdssp.reports.today.worklist_rows import case_row, site_column

TAKE_OUT = "Take out"


def step_place(step: Step, hospital: Hospital) -> str:
    """Where the step puts its case."""
    room = step.case.where
    return TAKE_OUT if step.takes_out else room_and_time(room, step.case.when, hospital.site_of(room))


def step_cautions(step: Step) -> list[str]:
    """What to check before this step is keyed in."""
    return caution_sentences(step.cautions, step.case.key)


def step_notes(step: Step, hospital: Hospital) -> list[str]:
    """What there is to key in or to check beside a room and a start."""
    case = step.case
    if step.takes_out:
        return [f"Take it out of {_old_place(case)} for now. It gets its new place further down."]
    notes = []
    if step.is_out:
        notes.append("It was taken out above.")
    elif case.is_to_move:
        notes.append(f"Move it from {_old_place(case)}, to make room for case {case.decision.made_room_for}.")
    elif case.old_place:
        notes.append(f"It was first accepted for {_old_place(case)}. If it is keyed in there, move it.")
    if case.decision.asked_date:
        notes.append(f"Change its date from {short_date(case.decision.asked_date)}.")
    elif case.origin.by_hand and not case.is_to_move:
        notes.append("Added here, and in no export yet.")
    return notes + unchecked_times(case.when, step.untimed_in, hospital)


def left_out(key_in: KeyIn) -> list[str]:
    """The warnings for accepted cases that must not be keyed in as they stand."""
    lines = []
    for cases, why in (
        (key_in.in_conflict, "until a conflict on the worklist is settled"),
        (key_in.missing, "since the last export lacks them"),
    ):
        if cases:
            names = some([case.case_id for case in cases], 5)
            why = why.replace("them", "it") if len(cases) == 1 else why
            lines.append(f"Do not key in {count(len(cases), 'accepted case')} ({names}), {why}.")
    return lines


def key_in_rows(key_in: KeyIn, hospital: Hospital) -> list[dict[str, Any]]:
    """A row for each step, in order."""
    rows = []
    for step in key_in.steps:
        case = step.case
        place = {
            "Equipment": ", ".join(case.needs),
            **site_column(hospital, hospital.site_of(case.where)),
            "Room": TAKE_OUT if step.takes_out else case.where,
            "Start": "" if step.takes_out or case.when is None else clock(case.when),
            "Caution": " ".join(step_cautions(step)),
            "Note": " ".join(step_notes(step, hospital)),
        }
        rows.append(case_row(case) | place)
    return rows


def _old_place(case: Case) -> str:
    return room_and_time(*case.old_place) if case.old_place else ""
