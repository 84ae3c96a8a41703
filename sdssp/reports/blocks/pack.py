"""The committee pack: changes to vote on, release rules and a page for each owner, or a spreadsheet."""

from collections.abc import Sequence
from typing import Any

from sdssp.common.clock import WEEKDAY_NAMES, long_date
from sdssp.reports.allocation.vote import vote_pages, vote_sheets
from sdssp.reports.blocks import evidence
from sdssp.reports.blocks.charts import booking_curve_chart, weekly_use_chart
from sdssp.reports.blocks.committee import CommitteeReport
from sdssp.reports.blocks.owners import legend, owner_rows, owner_sentences
from sdssp.reports.blocks.phrases import NEEDS_BOOKING_DATES, Rows
from sdssp.reports.blocks.scorecard import scorecard_notes, scorecard_summary, week_rows, weekday_rows
from sdssp.reports.blocks.verdict import answer, limits_of, policy_rows
from sdssp.reports.shared.policies import policy_in_words
from sdssp.reports.shared.printable import render
from sdssp.reports.shared.spreadsheet import workbook
from sdssp.reports.shared.svg import as_svg
from sdssp.reports.shared.words import readable
from sdssp.reports.today.sheets import SYNTHETIC
from sdssp.review.outcomes import Displaced
from sdssp.review.review import Review
from sdssp.review.scorecard import OwnerScore, Use

# The columns of the table of owners that fit on paper, and their headings there.
_PRINTED = {
    "Owner": "Owner",
    "Look at": "Look at",
    "Allocated h": "Hours",
    "With turnovers": "Used, with turnovers",
    "Release day": "Release day",
    "Recommended": "Recommended",
    "Days waited": "Days waited",
    "Displaced": "Displaced",
}
_WITHOUT_RELEASE_RULES = "Release rules are added to this pack once their tab on Blocks has been opened."
_EFFECTS = {
    "Days waited": "days_waited",
    "Displaced": "displaced",
    "Never placed": "unplaced",
    "Minutes lent": "lent_minutes",
}


def printed_pack(report: CommitteeReport) -> bytes:
    """The pack as one HTML file. It is handed round, so it names no case."""
    review = report.review
    return render(
        "pack.html",
        title=f"Block committee pack, {long_date(report.today)}",
        synthetic=SYNTHETIC if report.is_demo else "",
        vote=vote_pages(report.allocation) if report.allocation else None,
        chances=evidence.calibration_summary(review.calibration) if review else "",
        chance_rows=evidence.chance_rows(review.calibration) if review else [],
        answer=answer(review) if review else [],
        use=scorecard_summary(report.card),
        chart=as_svg(evidence.trade_off_figure(review)) if review else None,
        policies=readable(policy_rows(review)) if review else None,
        rows=[_printed_row(row) for row in owner_rows(report)],
        legend=legend(report),
        limits=_limits(report),
        owners=[_owner_page(report, owner) for owner in report.owners],
    )


def pack_workbook(report: CommitteeReport, displaced: Sequence[Displaced] | None = None) -> bytes:
    """The pack's figures as a spreadsheet. `displaced` is for those who may see cases."""
    card, review = report.card, report.review
    notes = [SYNTHETIC] if report.is_demo else []
    if review:
        notes += answer(review)
    notes += [scorecard_summary(card), legend(report), *_limits(report)]
    if review:
        notes.append(evidence.calibration_summary(review.calibration))

    scores, by_weekday, by_week = [], [], []
    for owner in report.owners:
        name: dict[str, Any] = {"Owner": owner.name}
        lead_days = {"Half booked by day": owner.lead_days(0.5), "90% booked by day": owner.lead_days(0.9)}
        scores.append(name | {"Low use": owner.use.is_low} | _figures(owner.use, card.stretch) | lead_days)
        for day, use in owner.by_weekday.items():
            by_weekday.append(name | {"Weekday": WEEKDAY_NAMES[day]} | _figures(use, card.stretch))
        by_week += [name | row for row in week_rows(owner)]

    sheets: dict[str, Rows] = {
        "Summary": [{"Summary": note} for note in notes],
        **(vote_sheets(report.allocation) if report.allocation else {}),
        "Scorecard": scores,
        "By weekday": by_weekday,
        "By week": by_week,
    }
    if review:
        sheets["Policies"] = policy_rows(review)
        sheets["Each owner"] = _effect_rows(report, review)
        sheets["Trade-off"] = evidence.trade_off_rows(review)
        sheets["Chances"] = evidence.chance_rows(review.calibration)
    if displaced:
        sheets["Displaced cases"] = evidence.displaced_rows(displaced)
    return workbook(sheets)


def _printed_row(row: dict[str, Any]) -> dict[str, Any]:
    return {printed: row[heading] for heading, printed in _PRINTED.items() if heading in row}


def _limits(report: CommitteeReport) -> list[str]:
    notes = scorecard_notes(report.card)
    if report.review:
        return [*limits_of(report.review), *notes]
    return [*notes, _WITHOUT_RELEASE_RULES if report.card.has_booking_dates else NEEDS_BOOKING_DATES]


def _owner_page(report: CommitteeReport, owner: OwnerScore) -> dict[str, Any]:
    curves = report.curves(owner)
    return {
        "name": owner.name,
        "sentences": owner_sentences(report, owner),
        "weeks": as_svg(weekly_use_chart(owner)) if owner.by_week else None,
        "curve": as_svg(booking_curve_chart(curves, owner.release_days)) if curves else None,
        "weekdays": weekday_rows(owner, report.card.stretch),
    }


def _figures(use: Use, stretch: int) -> dict[str, Any]:
    return {
        "Allocated, minutes": use.allocated,
        "Used, minutes": use.used,
        "Turnovers, minutes": use.turnovers,
        "Given up, minutes": use.given_up,
        "Lent, minutes": use.lent,
        "Outside, minutes": use.outside,
        "Reclaimable, minutes": use.reclaimable(stretch),
        "Utilisation": use.utilisation.value,
        "Utilisation, from": use.utilisation.low,
        "Utilisation, to": use.utilisation.high,
        "With turnovers": use.with_turnovers.value,
        "With turnovers, from": use.with_turnovers.low,
        "With turnovers, to": use.with_turnovers.high,
        "Dates": use.dates,
        "Empty dates": use.empty_dates,
        "Cases": use.cases,
    }


def _effect_rows(report: CommitteeReport, review: Review) -> Rows:
    """The effect on each owner, and on services with no block, whose patients wait too."""
    rows = []
    for name in review.now.owners:
        now, then = review.effect_on(name)
        change = report.changes.get(name)
        recommended = policy_in_words(change.new) if change else ""
        row = {"Owner": name, "Cases": now.cases, "Recommended": recommended}
        for label, figure in _EFFECTS.items():
            row[f"{label}, release days"] = getattr(now, figure)
            row[f"{label}, recommended"] = getattr(then, figure)
        rows.append(row)
    return rows
