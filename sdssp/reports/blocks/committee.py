"""What the block committee sees, in its own words. The Blocks page and the pack share it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import plotly.graph_objects as go

from sdssp.advice.notices import reserved_for
from sdssp.common.clock import WEEKDAY_NAMES, clock
from sdssp.forecast.demand import Demand
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.policy import Policy
from sdssp.reports.blocks import review as words
from sdssp.reports.blocks.charts import trade_off_chart
from sdssp.reports.shared.words import count, duration, listed, number, percent
from sdssp.review.calibration import Band, Calibration
from sdssp.review.outcomes import Displaced, Tally
from sdssp.review.review import OwnerChange, Review, TradeOffPoint
from sdssp.review.scorecard import OwnerScore, Scorecard, Use

Rows = list[dict[str, Any]]
NEEDS_BOOKING_DATES = (
    "Advice on release needs the date on which each case was booked, and these cases have none. Ask the IT "
    "department to add it to the export, with the dates of cancelling and rescheduling, and import that."
)
RISK = (
    "With thresholds, open time is released little by little. Ahead of the release day it is offered only "
    "if the chance that the owner will need it is within the risk shown."
)
_NAMED = 3  # owners in a sentence


@dataclass(frozen=True)
class CommitteeReport:
    """It holds no case."""

    card: Scorecard
    review: Review | None  # None while it is worked out, or if the cases cannot be replayed
    hospital: Hospital
    demand: Demand
    today: date
    is_demo: bool

    @cached_property
    def changes(self) -> dict[str, OwnerChange]:
        """Empty unless there is a recommendation."""
        has_advice = self.review and self.review.winner != "release-dates"
        return {change.owner: change for change in self.review.changes} if self.review and has_advice else {}

    @cached_property
    def owners(self) -> list[OwnerScore]:
        """Those who need attention first, and never by the bare percentage."""

        def rank(owner: OwnerScore) -> tuple[bool, ...]:
            return tuple(not applies for applies in self.attention(owner).values())

        return sorted(self.card.owners, key=rank)

    def attention(self, owner: OwnerScore) -> dict[str, bool]:
        now, then = self.effect(owner.name)
        return {"low use": owner.use.is_low, "displaced more": then.displaced > now.displaced}

    def effect(self, owner: str) -> tuple[Tally, Tally]:
        """Under the release days, and as recommended."""
        if not self.review:
            return Tally(), Tally()
        outcomes = self.review.outcomes
        return outcomes["release-dates"].owners[owner], outcomes["recommended"].owners[owner]

    def legend(self) -> str:
        lines = [f"Use is from {self.card.period}, with 95% intervals in brackets. Days are working days."]
        if not any(map(self.card.period.has, self.hospital.holidays)):
            lines.append("Set-up has no holiday in that time, so a block on one counts as empty.")
        if self.review and self.changes:
            lines.append(
                f"Arrows lead from the release days to the recommendation, from {self.review.period}."
            )
        return " ".join(
            lines + [RISK] * any(change.new.rule == "thresholds" for change in self.changes.values())
        )

    def owner_rows(self) -> Rows:
        scores = {row["Owner"]: row for row in words.scorecard_rows(self.card)}
        rows = []
        for owner in self.owners:
            score, (now, then) = scores[owner.name], self.effect(owner.name)
            flags = ", ".join(flag for flag, applies in self.attention(owner).items() if applies)
            row = {"Owner": owner.name, "Look at": flags}
            row |= {name: score[name] for name in ("Allocated h", "Utilisation", "Release day")}
            if change := self.changes.get(owner.name):
                row |= {
                    "Recommended": plain_policy(change.new, change.new_days),
                    "Days waited": _from_to(now.days_waited, then.days_waited),
                    "Displaced": _from_to(now.displaced, then.displaced),
                }
            rows.append(row | {name: value for name, value in score.items() if name != "Flag"})
        return [
            {name: row[name] for name in row if any(row[name] is not None for row in rows)} for row in rows
        ]

    def owner_sentences(self, owner: OwnerScore) -> list[str]:
        use, half, most = owner.use, owner.lead_days(0.5), owner.lead_days(0.9)
        lines = [
            f"{owner.name} used {words.with_interval(use.utilisation)} of {_hours(use.allocated)} on "
            f"{count(use.dates, 'date')}, or {words.with_interval(use.with_turnovers)} with turnovers.",
            f"It left {count(use.empty_dates, 'date')} empty. Guests used {_hours(use.lent)} of its time, "
            f"and it operated for {_hours(use.outside)} outside its blocks. Unused stretches of "
            f"{duration(self.card.stretch)} or more came to {_hours(use.reclaimable(self.card.stretch))}."
            + (
                f" It gave up {_hours(use.given_up)}, which are not counted against it."
                if use.given_up
                else ""
            ),
        ]
        if half is not None and most is not None:
            lines.append(
                f"Half of its minutes were booked {count(half, 'working day')} ahead, and nine tenths "
                f"{most} ahead. Its release day is {_days(owner.release_days)}."
            )
        if self.review and (change := self.changes.get(owner.name)):
            now, then = self.effect(owner.name)
            lines.append(
                f"Recommended: {plain_policy(change.new, change.new_days).lower()}. "
                f"From {self.review.period}, its patients would have waited "
                f"{count(then.days_waited, 'day')}, with {then.displaced:,} of {count(then.cases, 'case')} "
                f"displaced, and it would have lent {_hours(then.lent_minutes)}. "
                f"Under the release days it is {count(now.days_waited, 'day')}, "
                f"{now.displaced:,} displaced and {_hours(now.lent_minutes)}."
            )
        return lines

    def curves(self, owner: OwnerScore) -> dict[str, list[float]]:
        """Shares of the owner's block time by days before surgery, over all its weekdays."""
        if not owner.booking_curve or not owner.use.allocated:
            return {}
        days, whole = (
            range(self.hospital.horizon + 1),
            owner.booked_minutes * owner.use.dates / owner.use.allocated,
        )
        curves = {"Booked by then": [whole * owner.booking_curve[day] for day in days]}
        hospitals = {"Reserved now": self.hospital}
        if (change := self.changes.get(owner.name)) and change.is_change:
            hospitals["Reserved as recommended"] = self.hospital.with_policies({owner.name: change.new})
        for name, hospital in hospitals.items():
            kept = reserved_for(owner.name, hospital, self.demand, self.today)
            if total := sum(reserved_time.total * len(reserved_time.coming) for reserved_time in kept):
                curves[name] = [
                    sum(reserved_time.minutes[day] * len(reserved_time.coming) for reserved_time in kept)
                    / total
                    for day in days
                ]
        return curves


def plain_policy(policy: Policy, release_days: Sequence[int]) -> str:
    if policy.rule == "release date":
        return f"Day {_days(release_days)}"
    return f"Thresholds, {_risk(policy)}"


def answer(review: Review) -> list[str]:
    """The first sentence stands alone."""
    first, _, rest = words.headline(review).partition(". ")
    rest = f"{rest} {_beyond_goal(review)}".strip()
    return [f"{first}.", *filter(None, [rest, _gains_and_losses(review), _dates_or_thresholds(review)])]


def limits_of(review: Review) -> list[str]:
    return [f"{words.CANNOT_KNOW} {words.beside_reality(review)}", *words.review_notes(review)[:-1]]


def weekday_rows(owner: OwnerScore, stretch: int) -> Rows:
    return [{"Weekday": WEEKDAY_NAMES[day]} | _use_row(use, stretch) for day, use in owner.by_weekday.items()]


def week_rows(owner: OwnerScore) -> Rows:
    return [
        {"Week of": week, "Allocated h": round(use.allocated / 60, 1), "Used h": round(use.used / 60, 1)}
        for week, use in owner.by_week.items()
    ]


def curve_rows(curves: dict[str, list[float]]) -> Rows:
    days = range(len(next(iter(curves.values()), ())) - 1, -1, -1)
    return [
        {"Day": day} | {f"{name}, %": round(100 * it[day]) for name, it in curves.items()} for day in days
    ]


def displaced_rows(cases: Sequence[Displaced]) -> Rows:
    return [
        {
            "Owner": displaced_case.owner,
            "Case": displaced_case.case.case_id,
            "Date": displaced_case.case.surgery_date,
            "Surgeon": displaced_case.case.surgeon,
            "Minutes": displaced_case.case.minutes,
            "Booked, days ahead": displaced_case.came,
            "Days waited": displaced_case.days_waited,
            "In the replay": displaced_case.room or "no room",
            "In reality": " ".join(
                [
                    displaced_case.case.where or "no room",
                    *([] if displaced_case.case.start is None else [clock(displaced_case.case.start)]),
                ]
            ),
        }
        for displaced_case in cases
    ]


def trade_off_figure(review: Review) -> go.Figure:
    def of_kind(kind: str) -> list[tuple[str, Tally]]:
        return [(_point_label(point), point.total) for point in review.trade_off if point.kind == kind]

    best = review.outcomes["recommended"].total if review.winner != "release-dates" else None
    now = review.outcomes["release-dates"].total
    return trade_off_chart(now, best, of_kind("fixed-date"), of_kind("thresholds"))


def trade_off_rows(review: Review) -> Rows:
    names = {
        "release-dates": "Today's release days",
        "fixed-date": "Fixed, {}",
        "thresholds": "Thresholds, {}",
    }
    return [
        {
            "For all owners": names[point.kind].format(_point_label(point)),
            "Days waited": point.total.days_waited,
            "Displaced": point.total.displaced,
            "That is, one case in": round(review.cases / point.total.displaced)
            if point.total.displaced
            else None,
            "Never placed": point.total.unplaced,
        }
        for point in review.trade_off
    ]


def chances(calibration: Calibration) -> dict[str, tuple[Band, ...]]:
    return {
        "The owner needs the time": calibration.offers,
        "Reminder: half empty": calibration.half_empty,
        "Reminder: empty": calibration.empty,
    }


def chance_rows(calibration: Calibration) -> Rows:
    return [
        {
            "The chance that": kind,
            "Said": percent(band.stated),
            "Happened": words.with_interval(band.happened),
            "Times": band.count,
            "Verdict": "too few" if not band.has_enough else "off" if band.is_off else "agrees",
        }
        for kind, bands in chances(calibration).items()
        for band in bands
    ]


def old_beside_new(changes: Sequence[OwnerChange]) -> Rows:
    rows = []
    for change in changes:
        old, new = plain_policy(change.old, change.old_days), plain_policy(change.new, change.new_days)
        if old == new and change.old.ratio != change.new.ratio and change.new.rule == "thresholds":
            new += f", reserving {'more' if change.new.ratio > change.old.ratio else 'less'}"
        elif change.new.rule == "thresholds" and change.old_days != change.new_days:
            new += f", release day {_days(change.new_days)}"
        rows.append({"Owner": change.owner, "Now": old, "New": new})
    return rows


def against_stored(review: Review) -> str:
    old, new = review.outcomes["in-force"].total, review.outcomes["recommended"].total
    return (
        f"In the replay, the stored policies give {count(old.days_waited, 'day')} waited and "
        f"{count(old.displaced, 'case')} displaced. With all the new ones it is {new.days_waited:,} and "
        f"{new.displaced:,}. Owners share one queue, so applying only some gives other figures."
    )


def _beyond_goal(review: Review) -> str:
    """The goal was met on the earlier dates, which is no promise for the later ones."""
    now, then = (review.outcomes[name].total.displaced for name in ("release-dates", "recommended"))
    if review.winner == "release-dates" or then <= max(
        review.cases / review.goal.one_in, now * review.goal.or_as_now
    ):
        return ""
    return f"One case in {review.cases // then:,} displaced is more than the goal allows."


def _gains_and_losses(review: Review) -> str:
    now, then = review.outcomes["release-dates"].owners, review.outcomes["recommended"].owners

    def leading(figure: str, sign: int) -> str:
        changes = {name: sign * (getattr(then[name], figure) - getattr(now[name], figure)) for name in now}
        names = sorted((name for name in changes if changes[name] > 0), key=lambda name: -changes[name])
        others = [count(len(names) - _NAMED, "other")] if len(names) > _NAMED else []
        return listed([f"{name} ({changes[name]:,})" for name in names[:_NAMED]] + others)

    if now == then:
        return ""
    return (
        f"Fewer days waited: {leading('days_waited', -1) or 'nobody'}. "
        f"More days waited: {leading('days_waited', 1) or 'nobody'}. "
        f"More cases displaced: {leading('displaced', 1) or 'nobody'}."
    )


def _dates_or_thresholds(review: Review) -> str:
    if review.winner != "thresholds":
        return words.why_recommended(review)
    dates, gradual = review.outcomes["best-dates"], review.outcomes["thresholds"]
    is_clear = (gradual.less(dates).days_waited.high or 0) < 0
    verdict = "" if is_clear else ", so a simple date did about as well there"
    return (
        f"{words.why_recommended(review)} In the period itself, the best day for each owner gave "
        f"{count(dates.total.days_waited, 'day')} waited and {dates.total.displaced:,} displaced{verdict}."
    )


def _use_row(use: Use, stretch: int) -> dict[str, Any]:
    return {
        "Allocated h": round(use.allocated / 60),
        "Utilisation": words.with_interval(use.utilisation),
        "With turnovers": words.with_interval(use.with_turnovers),
        "Empty dates": f"{use.empty_dates} of {use.dates}",
        "Lent h": round(use.lent / 60),
        "Reclaimable h": round(use.reclaimable(stretch) / 60),
    }


def _point_label(point: TradeOffPoint) -> str:
    return f"day {point.policy.release_day}" if point.kind == "fixed-date" else _risk(point.policy)


def _risk(policy: Policy) -> str:
    return "any risk" if policy.guard is None else f"{number(100 * policy.guard)}% risk"


def _days(days: Sequence[int]) -> str:
    return " or ".join(map(str, days))


def _hours(minutes: int) -> str:
    return count(minutes / 60, "hour")


def _from_to(old: int, new: int) -> str:
    return f"{old:,}" if old == new else f"{old:,} → {new:,}"
