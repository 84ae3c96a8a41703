"""The morning on paper and in a spreadsheet: huddle sheet, board and look back."""

from collections import Counter
from datetime import UTC
from typing import Any

from sdssp.model.times import clock, long_date
from sdssp.reports import worklist as words
from sdssp.reports.printable import render
from sdssp.reports.spreadsheet import workbook
from sdssp.reports.words import count, percent
from sdssp.schedule.board import BlockTime
from sdssp.schedule.look_back import ServiceRecord
from sdssp.schedule.records import Entry
from sdssp.schedule.worklist import Worklist

SYNTHETIC = "Demo hospital: every case is synthetic."


def huddle_sheet(worklist: Worklist, notes: list[str], has_start_times: bool) -> bytes:
    rows = words.with_short_dates(words.advice_rows(worklist, has_start_times))
    return render(
        "huddle.html",
        title=f"Huddle sheet, {long_date(worklist.date)}",
        summary=words.summary(worklist),
        notes=notes,
        to_key_in=words.with_short_dates(words.key_in_rows(worklist)),
        advice=rows,
    )


def morning_workbook(
    worklist: Worklist, board: list[BlockTime], notes: list[str], has_start_times: bool
) -> bytes:
    return workbook(
        {
            "Worklist": words.advice_rows(worklist, has_start_times),
            "To key in": words.key_in_rows(worklist),
            "Board": board_rows(board),
            "Notes": [{"Note": note} for note in [f"Worklist of {long_date(worklist.date)}.", *notes]],
        }
    )


def board_rows(board: list[BlockTime]) -> list[dict[str, Any]]:
    return [
        {
            "Date": each.date,
            "Room": each.block.room,
            "Time": f"{clock(each.block.start)}–{clock(each.block.end)}",
            "Owner": each.block.owner or "Open time",
            "Booked (min)": each.booked,
            "Reserved (min)": each.reserved,
            "Free to give (min)": each.free,
        }
        for each in board
    ]


def how_often_followed(trail: list[Entry]) -> str:
    decisions = Counter(entry.followed for entry in trail if entry.followed is not None and not entry.undone)
    total = decisions.total()
    if not total:
        return "No decision was made in this period."
    share = percent(decisions[True] / total)
    return f"The advice was followed in {decisions[True]:,} of {count(total, 'decision')} ({share})."


def service_rows(records: list[ServiceRecord]) -> list[dict[str, Any]]:
    return [
        {
            "Service": record.service,
            "Cases queued": record.queued,
            "Given a room": record.placed,
            "Mean wait (working days)": round(record.days_waited / record.queued, 1),
            "Own cases blocked": record.blocked,
        }
        for record in records
    ]


def trail_rows(trail: list[Entry]) -> list[dict[str, Any]]:
    """Times are in this machine's time zone."""
    return [
        {
            "When": f"{entry.at.replace(tzinfo=UTC).astimezone():%Y-%m-%d %H:%M}",
            "Who": entry.person,
            "Did": entry.action + (" (undone)" if entry.undone else ""),
            "Case": entry.case_id,
            "Surgery date": entry.surgery_date,
            "Room": entry.room,
            "Followed": {True: "yes", False: "no", None: ""}[entry.followed],
            "The advice": entry.advice,
            "Detail": entry.detail,
        }
        for entry in trail
    ]
