"""The scorecard and the review as sentences and tables."""

from typing import Any

from sdssp.common.intervals import Measured
from sdssp.hospital.policy import Policy
from sdssp.reports.shared.words import Share, count, duration, listed, number, percent
from sdssp.review.calibration import Calibration
from sdssp.review.review import Name, Review
from sdssp.review.scorecard import LOW_USE, Scorecard
from sdssp.review.tuning import Goal

LABELS: dict[Name, str] = {
    "release-dates": "The block schedule's release days",
    "in-force": "The stored policies",
    "best-dates": "The best day for each owner",
    "thresholds": "Thresholds for each owner",
    "recommended": "Recommended",
}
CANNOT_KNOW = (
    "A history holds only the cases that got in under the old policy, and a displaced owner may simply book "
    "another day. So a replay tends to overstate the harm of early release, and to understate the gain."
)


def with_interval(share: Measured) -> str:
    """45% (38% to 52%)."""
    value, low, high = share
    return percent(value) + ("" if low is None or high is None else f" ({percent(low)} to {percent(high)})")


def scorecard_summary(card: Scorecard) -> str:
    low = [owner.name for owner in card.owners if owner.use.is_low]
    flagged = (
        f"Clearly under {percent(LOW_USE)}, even with turnovers: {listed(low)}."
        if low
        else f"No owner is clearly under {percent(LOW_USE)} with turnovers."
    )
    return (
        f"From {card.period}, owners used {percent(card.total.utilisation.value)} of their "
        f"{count(card.total.allocated / 60, 'hour')}, or {percent(card.total.with_turnovers.value)} with "
        f"turnovers. {flagged}"
    )


def scorecard_notes(card: Scorecard) -> list[str]:
    others = card.scheduled_times + card.untimed
    notes = [
        {
            "actual": "Used time is by the times in and out of the room.",
            "scheduled": "Used time is as scheduled, since the export has no times in and out of the room.",
            "mixed": f"Used time is by the times in and out of the room, but as scheduled for the "
            f"{count(others, 'case')} without them.",
        }[card.basis]
    ]
    if card.untimed:
        notes.append(
            f"Without a start time: {count(card.untimed, 'case')}. Each is laid in its own block first, so "
            "reclaimable time is an upper limit."
        )
    if not card.has_booking_dates:
        notes.append("Lead times need the date on which each case was booked, and the export has none.")
    return notes


def scorecard_rows(card: Scorecard) -> list[dict[str, Any]]:
    return [
        {
            "Owner": owner.name,
            "Allocated h": round(owner.use.allocated / 60),
            "Used h": round(owner.use.used / 60),
            "Utilisation": with_interval(owner.use.utilisation),
            "With turnovers": with_interval(owner.use.with_turnovers),
            "Lent h": round(owner.use.lent / 60),
            "Outside h": round(owner.use.outside / 60),
            "Empty dates": f"{owner.use.empty_dates} of {owner.use.dates}",
            "Reclaimable h": round(owner.use.reclaimable(card.stretch) / 60),
            "Half booked by day": owner.lead_days(0.5),
            "90% by day": owner.lead_days(0.9),
            "Release day": ", ".join(map(str, owner.release_days)),
            "Flag": "low use" if owner.use.is_low else "",
        }
        for owner in card.owners
    ]


def goal_in_words(goal: Goal) -> str:
    return f"at most one case in {goal.one_in:,}" + (", or no more than now" if goal.or_as_now else "")


def headline(review: Review) -> str:
    """The answer, in patients and hours."""
    now, best = review.outcomes["release-dates"], review.outcomes["recommended"]
    if review.winner == "release-dates":
        return (
            f"From {review.period}, the release days left {count(now.total.queued, 'case')} waiting for "
            f"{count(now.total.days_waited, 'day')} in all. There is too little history before that "
            "period to recommend a change. Import an export that reaches further back, or start later."
        )
    change = best.less(now)
    saved = _saving(change.days_waited)
    if best.policies == now.policies or not change.days_waited.value:
        return (
            f"From {review.period}, no policy within the protection goal would have changed the waiting. "
            "The present release days can stay."
        )
    what = "a new release day for some owners" if review.winner == "best-dates" else "thresholds"
    part = percent(abs(change.days_waited.value) / max(now.total.days_waited, 1))
    is_sure = change.days_waited.high is not None and change.days_waited.high < 0
    return (
        f"From {review.period}, with {what}, patients would have waited {saved} for a room: "
        f"{best.total.days_waited:,} instead of {now.total.days_waited:,}, a change of {part}. "
        f"Owners would have had {best.total.displaced:,} of {count(review.cases, 'case')} displaced, against "
        f"{now.total.displaced:,} under the present release days. {_surgery(change.minutes, change.unplaced)}"
        + ("" if is_sure else " The period does not show a clear gain, so the present days may as well stay.")
    )


def why_recommended(review: Review) -> str:
    if review.winner == "release-dates":
        return ""
    goal = f"the goal of displacing {goal_in_words(review.goal)}"
    if not review.meets_goal:
        return f"No policy that was tried meets {goal} for every owner. This is the nearest."
    if review.winner == "best-dates":
        return (
            f"On the earlier dates, {review.study.earlier}, simple release days did as well as thresholds "
            f"within {goal}. Your scheduling system can enforce them unaided."
        )
    return f"On the earlier dates, {review.study.earlier}, thresholds beat any release days that meet {goal}."


def beside_reality(review: Review) -> str:
    actual, replayed = review.actual, review.outcomes["release-dates"].total
    waited = "" if actual.days_waited is None else f" They really waited {count(actual.days_waited, 'day')}."
    return (
        f"In reality {count(actual.as_guests, 'case')} ran outside their own blocks and "
        f"{actual.unplaced:,} had no room. The replay of the release days gives {replayed.as_guests:,} and "
        f"{replayed.unplaced:,}.{waited}"
    )


def calibration_summary(calibration: Calibration) -> str:
    kinds = {
        "an owner needing its time": calibration.offers,
        "a block staying half empty": calibration.half_empty,
        "a block staying empty": calibration.empty,
    }
    if not any(band.has_enough for bands in kinds.values() for band in bands):
        return "Too few chances were stated in this period to check them."
    off = [(kind, band) for kind, bands in kinds.items() for band in bands if band.is_off]
    if off:
        kind, band = max(off, key=lambda it: abs(it[1].happened.value - it[1].stated))
        judged = sum(band.has_enough for bands in kinds.values() for band in bands)
        return (
            f"Some chances were off, in {len(off)} of {count(judged, 'group')}. At worst, where the chance "
            f"of {kind} was given as {percent(band.stated)}, it happened "
            f"{percent(band.happened.value)} of the time."
        )
    return "The stated chances agree with what happened, to within 5 points or the play of luck."


def review_notes(review: Review) -> list[str]:
    left_out = "; ".join(f"{number:,} {reason.value}" for reason, number in review.left_out.items())
    return [*([f"Cases left out of the replay: {left_out}."] if left_out else []), CANNOT_KNOW]


def policy_rows(review: Review) -> list[dict[str, Any]]:
    now = review.outcomes["release-dates"]
    return [
        {
            "Policy": LABELS[name],
            "Days waited": outcome.total.days_waited,
            "Change (95% interval)": "" if outcome is now else _signed(outcome.less(now).days_waited),
            "Displaced": outcome.total.displaced,
            "Never placed": outcome.total.unplaced,
            "Hours of surgery": round(outcome.total.minutes / 60),
            "Utilisation": Share(outcome.utilisation),
        }
        for name, outcome in review.outcomes.items()
    ]


def change_rows(review: Review) -> list[dict[str, Any]]:
    now, best = review.outcomes["release-dates"].owners, review.outcomes["recommended"].owners
    return [
        {
            "Owner": change.owner,
            "Release day now": ", ".join(map(str, change.old_days)),
            "Recommended": short_policy(change.new),
            "Days waited": f"{now[change.owner].days_waited:,} → {best[change.owner].days_waited:,}",
            "Displaced": f"{now[change.owner].displaced:,} → {best[change.owner].displaced:,}",
            "Hours lent": " → ".join(f"{it[change.owner].lent_minutes / 60:,.0f}" for it in (now, best)),
        }
        for change in review.changes
    ]


def short_policy(policy: Policy) -> str:
    if policy.rule == "release date":
        return "its present day" if policy.release_day is None else f"day {policy.release_day}"
    risk = "any" if policy.guard is None else f"{number(100 * policy.guard)}%"
    return f"thresholds: ratio {policy.ratio:g}, {risk} risk"


def _saving(change: Measured) -> str:
    value, low, high = change
    days = count(abs(value), f"{'fewer' if value < 0 else 'more'} day")
    if low is None or high is None:
        return days
    ends = [f"{abs(end):,.0f} {'fewer' if end < 0 else 'more'}" for end in (high, low)]
    return f"{days} (95% interval: {ends[0]} to {ends[1]})"


def _surgery(minutes: Measured, unplaced: Measured) -> str:
    if not minutes.value and not unplaced.value:
        return "The same amount of surgery would have been done."
    hours = f"{duration(abs(minutes.value))} {'more' if minutes.value > 0 else 'less'}"
    is_luck = minutes.low is None or minutes.high is None or minutes.low <= 0 <= minutes.high
    return f"There would have been {hours} surgery{', which is within the play of luck' if is_luck else ''}."


def _signed(change: Measured) -> str:
    value, low, high = change
    return f"{value:+z,.0f}" + ("" if low is None or high is None else f" ({low:+z,.0f} to {high:+z,.0f})")
