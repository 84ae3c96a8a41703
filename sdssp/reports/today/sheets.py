"""The morning on paper and in a spreadsheet: huddle sheet, board and look back."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC
from typing import Any

from sdssp.advice.board import BlockTime
from sdssp.advice.key_in import Step
from sdssp.advice.look_back import AdviceResult, ServiceRecord
from sdssp.advice.worklist import Advice, Worklist
from sdssp.common.clock import clock, long_date, short_date
from sdssp.hospital.records import Entry
from sdssp.reports.shared.printable import render
from sdssp.reports.shared.spreadsheet import workbook
from sdssp.reports.shared.words import count, percent
from sdssp.reports.today import worklist as words
from sdssp.reports.today.brief import advice_line, dates_that_work, step_line
from sdssp.reports.today.key_in import key_in_rows
from sdssp.reports.today.line import Line
from sdssp.reports.today.worklist_rows import advice_rows
from sdssp.scheduling.release import Why
from sdssp.scheduling.schedule import Schedule

SYNTHETIC = "Demo hospital: every case is synthetic."


def huddle_sheet(worklist: Worklist, schedule: Schedule, notes: list[str], site: str = "") -> bytes:
    """A page to print: the notes, what to key in, and the advice, with a line for each case."""
    return render(
        "huddle.html",
        title=", ".join(filter(None, ["Huddle sheet", site, long_date(worklist.date)])),
        summary=words.summary(worklist),
        notes=notes,
        accepted=len(worklist.to_key_in),
        to_key_in=[_step_on_paper(step, schedule) for step in worklist.key_in.steps],
        advice=[_advice_on_paper(advice, schedule) for advice in worklist.advice],
    )


def _step_on_paper(step: Step, schedule: Schedule) -> tuple[str, Line]:
    return short_date(step.case.surgery_date), step_line(step, schedule)


def _advice_on_paper(advice: Advice, schedule: Schedule) -> tuple[str, Line]:
    line = advice_line(advice, schedule)
    why = "; ".join(
        filter(
            None,
            [
                line.why,
                dates_that_work(advice),
                advice.case.decision.hold_reason if advice.why == Why.HELD else "",
            ],
        )
    )
    return short_date(advice.case.surgery_date), replace(line, why=why)


def morning_workbook(
    worklist: Worklist, schedule: Schedule, board: list[BlockTime], notes: list[str]
) -> bytes:
    """A spreadsheet with the advice, what to key in, the board and the notes."""
    return workbook(
        {
            "Worklist": advice_rows(worklist, schedule),
            "To key in": key_in_rows(worklist.key_in, schedule.hospital),
            "Board": board_rows(board),
            "Notes": [{"Note": note} for note in [f"Worklist of {long_date(worklist.date)}.", *notes]],
        }
    )


def board_rows(board: list[BlockTime]) -> list[dict[str, Any]]:
    """A row for each block of the board."""
    has_sites = any(block_time.site for block_time in board)
    return [
        {
            "Date": block_time.date,
            **({"Site": block_time.site} if has_sites else {}),
            "Room": block_time.block.room,
            "Time": f"{clock(block_time.block.start)}–{clock(block_time.block.end)}",
            "Owner": block_time.block.owner or "Open time",
            "Booked (min)": block_time.booked,
            "Reserved (min)": block_time.reserved,
            "Free to give (min)": block_time.free,
        }
        for block_time in board
    ]


def what_became_of_advice(outcomes: Iterable[AdviceResult]) -> tuple[str, str]:
    """A sentence on how often the advice stood, and one with the count of each outcome."""
    counts = Counter(outcomes)
    if not counts:
        return "No decision was made in this period.", ""
    held = counts[AdviceResult.STOOD] + counts[AdviceResult.TO_KEY_IN]
    total = counts.total()
    parts = [
        f"{outcome.value.capitalize()}: {counts[outcome]:,}." for outcome in AdviceResult if counts[outcome]
    ]
    answer = f"The advice was followed and still stands in {held:,} of {count(total, 'decision')}"
    return f"{answer} ({percent(held / total)}).", " ".join(parts)


def service_rows(records: list[ServiceRecord]) -> list[dict[str, Any]]:
    """A row for each service of the look back."""
    return [
        {
            "Service": record.service,
            "Cases queued": record.queued,
            "Given a room": record.placed,
            "Mean wait (working days)": round(record.days_waited / record.queued, 1),
            "Own cases displaced": record.displaced,
        }
        for record in records
    ]


def trail_rows(trail: list[Entry], outcomes: dict[Entry, AdviceResult]) -> list[dict[str, Any]]:
    """The audit trail as rows. Times are in this machine's time zone."""
    return [
        {
            "When": f"{entry.at.replace(tzinfo=UTC).astimezone():%Y-%m-%d %H:%M}",
            "Who": entry.person,
            "Did": entry.action + (" (undone)" if entry.undone else ""),
            "Case": entry.case_id,
            "Surgery date": entry.surgery_date,
            "Room": entry.room,
            "Advice was": outcomes[entry].value if entry in outcomes else "",
            "The advice": entry.advice,
            "Detail": entry.detail,
        }
        for entry in trail
    ]
