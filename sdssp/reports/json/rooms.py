"""The object of `sdssp rooms --json`."""

from typing import Any

from sdssp.common.calendar import WEEKDAYS
from sdssp.common.clock import clock
from sdssp.hospital.hospital import Hospital
from sdssp.reports.json.allocation import change_json, effect_json
from sdssp.reports.json.lengths import surgeon_json
from sdssp.reports.json.places import room_json
from sdssp.reports.rooms.closures import closure_reason
from sdssp.reports.rooms.report import RoomsReport
from sdssp.reports.rooms.week import week_answer
from sdssp.review.booked_lengths import SurgeonsBookings
from sdssp.review.period import Period
from sdssp.review.staffing.closures import Closure
from sdssp.review.staffing.figures import Figures
from sdssp.review.staffing.spare_rooms import SpareRoom


def rooms_json(report: RoomsReport) -> dict[str, Any]:
    """The rooms' figures, the closures and the spare rooms. A figure that the records cannot give is null."""
    hospital, use, closures = report.hospital, report.use, report.closures
    return {
        "warnings": report.notes,
        "headline": " ".join(week_answer(use)),
        **_period_json(use.period, use.now, use.bookings.now),
        "closed_dates": [day.isoformat() for day in use.closed_dates],
        "earlier": use.earlier_period and _period_json(use.earlier_period, use.earlier, use.bookings.earlier),
        "changes": [_closure_json(hospital, closure) for closure in closures.proposed] if closures else [],
        "effect": closures and effect_json(closures.effect),
        "spare_rooms": [_spare_json(hospital, spare) for spare in report.two_weeks.rooms],
    }


def _period_json(period: Period, figures: Figures, surgeons: list[SurgeonsBookings]) -> dict[str, Any]:
    return {
        "from": period.first.isoformat(),
        "to": period.last.isoformat(),
        "basis": figures.basis,
        "total": _figures_json(figures),
        "days": [_day_json(site, weekday, day) for (site, weekday), day in figures.by_day.items()],
        "surgeons": list(map(surgeon_json, surgeons)),
    }


def _day_json(site: str, weekday: int, day: Figures) -> dict[str, Any]:
    running = [
        {"time": clock(moment.time), "staffed": moment.staffed, "median": moment.median, "p90": moment.busy}
        for moment in day.through_the_day
    ]
    return {
        "site": site or None,
        "weekday": WEEKDAYS[weekday],
        **_figures_json(day),
        "short_of_rooms": day.is_short,
        "rooms_running": running,
    }


def _figures_json(figures: Figures) -> dict[str, Any]:
    return {
        "dates": figures.dates,
        "rooms": round(figures.rooms, 2),
        "cases": figures.total("cases"),
        "staffed_minutes": figures.staffed,
        "used_minutes": figures.total("used"),
        "over_minutes": figures.total("over"),
        "idle_minutes": figures.idle,
        "unstaffed_minutes": figures.total("unstaffed"),
        "first_cases": figures.first_cases,
        "first_cases_on_time": figures.first_cases_on_time,
        "turnovers": len(figures.turnovers),
        "mean_turnover_minutes": figures.turnover,
        "late_cancellations": figures.total("late_cancellations") if figures.knows_cancellations else None,
    }


def _closure_json(hospital: Hospital, closure: Closure) -> dict[str, Any]:
    return change_json(hospital, closure.change, closure_reason(closure)) | {
        "weekly_minutes": round(closure.minutes),
        "effect": effect_json(closure.effect),
    }


def _spare_json(hospital: Hospital, spare: SpareRoom) -> dict[str, Any]:
    moves = [
        {
            "case_id": mover.case.case_id,
            **room_json(hospital, offer.block.room),
            "start": None if offer.start is None else clock(offer.start),
        }
        for mover, offer in spare.moves
    ]
    return {
        "date": spare.date.isoformat(),
        **room_json(hospital, spare.room),
        "moves": moves,
        "chance_needed": round(spare.chance, 3),
        "along_with": [room_json(hospital, room)["room"] for room in spare.along_with],
    }
