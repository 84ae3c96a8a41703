"""The committee pack: a printable summary with a page for each owner, and a spreadsheet."""

from collections.abc import Sequence
from typing import Any

from sdssp.common.clock import WEEKDAY_NAMES, long_date
from sdssp.reports.blocks import committee as words
from sdssp.reports.blocks import review as reviewed
from sdssp.reports.blocks.charts import booking_curve_chart, weekly_use_chart
from sdssp.reports.blocks.committee import CommitteeReport, Rows
from sdssp.reports.shared.printable import render
from sdssp.reports.shared.spreadsheet import workbook
from sdssp.reports.shared.svg import as_svg
from sdssp.reports.shared.words import readable
from sdssp.reports.today.notices import policy_in_words
from sdssp.reports.today.sheets import SYNTHETIC
from sdssp.review.outcomes import Displaced
from sdssp.review.scorecard import OwnerScore, Use

_PRINTED = (
    *("Owner", "Look at", "Allocated h", "With turnovers", "Release day"),
    *("Recommended", "Days waited", "Displaced"),
)
_PRINTED_AS = {"Allocated h": "Hours", "With turnovers": "Used, with turnovers"}


def printed_pack(report: CommitteeReport) -> bytes:
    """It is handed round, so it names no case."""
    card, review = report.card, report.review
    return render(
        "pack.html",
        title=f"Block committee pack, {long_date(report.today)}",
        synthetic=SYNTHETIC if report.is_demo else "",
        answer=words.answer(review) if review else [],
        use=reviewed.scorecard_summary(card),
        chart=review and as_svg(words.trade_off_figure(review)),
        policies=review and readable(reviewed.policy_rows(review)),
        rows=[
            {_PRINTED_AS.get(name, name): row[name] for name in _PRINTED if name in row}
            for row in report.owner_rows()
        ],
        legend=report.legend(),
        limits=_limits(report),
        owners=[_owner_page(report, owner) for owner in report.owners],
    )


def pack_workbook(report: CommitteeReport, displaced: Sequence[Displaced] | None = None) -> bytes:
    """`displaced` is for those who may see cases."""
    card, review, owners = report.card, report.review, report.owners
    notes = [*[SYNTHETIC] * report.is_demo, *(words.answer(review) if review else [])]
    notes += [reviewed.scorecard_summary(card), report.legend(), *_limits(report)]
    sheets: dict[str, Rows] = {
        "Summary": [{"Summary": note} for note in notes],
        "Scorecard": [
            {"Owner": score.name, "Low use": score.use.is_low}
            | _figures(score.use, card.stretch)
            | {"Half booked by day": score.lead_days(0.5), "90% booked by day": score.lead_days(0.9)}
            for score in owners
        ],
        "By weekday": [
            {"Owner": owner.name, "Weekday": WEEKDAY_NAMES[day]} | _figures(use, card.stretch)
            for owner in owners
            for day, use in owner.by_weekday.items()
        ],
        "By week": [{"Owner": owner.name} | row for owner in owners for row in words.week_rows(owner)],
    }
    if review:
        sheets |= {
            "Policies": reviewed.policy_rows(review),
            "Each owner": _effects(report),
            "Trade-off": words.trade_off_rows(review),
            "Chances": words.chance_rows(review.calibration),
        }
    return workbook(sheets | ({"Displaced cases": words.displaced_rows(displaced)} if displaced else {}))


def _limits(report: CommitteeReport) -> list[str]:
    notes = reviewed.scorecard_notes(report.card)
    if review := report.review:
        return [*words.limits_of(review), reviewed.calibration_summary(review.calibration), *notes]
    return notes if report.card.has_booking_dates else [*notes, words.NEEDS_BOOKING_DATES]


def _owner_page(report: CommitteeReport, owner: OwnerScore) -> dict[str, Any]:
    curves = report.curves(owner)
    return {
        "name": owner.name,
        "sentences": report.owner_sentences(owner),
        "weeks": owner.by_week and as_svg(weekly_use_chart(owner)),
        "curve": curves and as_svg(booking_curve_chart(curves, owner.release_days)),
        "weekdays": words.weekday_rows(owner, report.card.stretch),
    }


def _figures(use: Use, stretch: int) -> dict[str, Any]:
    minutes = ("allocated", "used", "turnovers", "given_up", "lent", "outside")
    row = {f"{name.replace('_', ' ').capitalize()}, minutes": getattr(use, name) for name in minutes}
    row["Reclaimable, minutes"] = use.reclaimable(stretch)
    for name, (value, low, high) in ("Utilisation", use.utilisation), ("With turnovers", use.with_turnovers):
        row |= {name: value, f"{name}, from": low, f"{name}, to": high}
    return row | {"Dates": use.dates, "Empty dates": use.empty_dates, "Cases": use.cases}


def _effects(report: CommitteeReport) -> Rows:
    """Also of services with no block, whose patients wait too."""
    figures = {
        "Days waited": "days_waited",
        "Displaced": "displaced",
        "Never placed": "unplaced",
        "Minutes lent": "lent_minutes",
    }
    rows = []
    for name in report.review.outcomes["release-dates"].owners if report.review else ():
        (now, then), change = report.effect(name), report.changes.get(name)
        row = {
            "Owner": name,
            "Cases": now.cases,
            "Recommended": policy_in_words(change.new) if change else "",
        }
        for label, figure in figures.items():
            row |= {
                f"{label}, release days": getattr(now, figure),
                f"{label}, recommended": getattr(then, figure),
            }
        rows.append(row)
    return rows
