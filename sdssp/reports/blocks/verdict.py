"""The review's verdict, in the same words for the page, the pack, the command and JSON."""

from sdssp.common.intervals import Measured
from sdssp.reports.blocks.phrases import Rows, from_to, goal_in_words, plain_policy
from sdssp.reports.shared.words import Share, count, duration, percent, some
from sdssp.review.review import Name, OwnerChange, Review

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
_NAMED = 3  # owners in a sentence


def headline(review: Review) -> list[str]:
    """The answer in patients and hours, as sentences. The first stands alone."""
    now, best = review.now, review.recommended
    if not review.has_recommendation:
        return [
            f"From {review.period}, the release days left {count(now.total.queued, 'case')} waiting for "
            f"{count(now.total.days_waited, 'day')} in all.",
            "There is too little history before that period to recommend a change. "
            "Import an export that reaches further back, or start later.",
        ]
    change = best.less(now)
    if best.policies == now.policies or not change.days_waited.value:
        return [
            f"From {review.period}, no policy within the protection goal would have changed the waiting.",
            "The present release days can stay.",
        ]
    policy = "a new release day for some owners" if review.winner == "best-dates" else "thresholds"
    part = percent(abs(change.days_waited.value) / max(now.total.days_waited, 1))
    sentences = [
        f"From {review.period}, with {policy}, patients would have waited {_saving(change.days_waited)} for "
        f"a room: {best.total.days_waited:,} instead of {now.total.days_waited:,}, a change of {part}.",
        f"Owners would have had {best.total.displaced:,} of {count(review.cases, 'case')} displaced, against "
        f"{now.total.displaced:,} under the present release days.",
        _surgery(change.minutes, change.unplaced),
    ]
    if not _is_clear_fall(change.days_waited):
        sentences.append("The period does not show a clear gain, so the present days may as well stay.")
    return sentences


def answer(review: Review) -> list[str]:
    """The whole verdict, as paragraphs. The first is one sentence, which stands alone."""
    first, *rest = headline(review)
    paragraphs = [first, " ".join(rest), goal_sentence(review), _gains_and_losses(review), _why(review)]
    return [paragraph for paragraph in paragraphs if paragraph]


def goal_sentence(review: Review) -> str:
    """For whom the recommendation would have missed the goal in the period, on which it was not chosen."""
    if not review.has_recommendation:
        return ""
    if not review.owners_over_goal:
        return "In this period the goal would have held for every owner."
    tallies = review.recommended.owners
    missed = [
        f"{owner} ({tallies[owner].displaced:,} of {count(tallies[owner].cases, 'case')} displaced)"
        for owner in review.owners_over_goal
    ]
    return f"In this period the goal would have been missed for {some(missed, _NAMED)}."


def beside_reality(review: Review) -> str:
    """What really happened, beside the replay of the same release days."""
    actual, replayed = review.actual, review.now.total
    text = (
        f"In reality {count(actual.as_guests, 'case')} ran outside their own blocks and "
        f"{actual.unplaced:,} had no room. The replay of the release days gives {replayed.as_guests:,} and "
        f"{replayed.unplaced:,}."
    )
    if actual.days_waited is not None:
        text += f" They really waited {count(actual.days_waited, 'day')}."
    return text


def review_notes(review: Review) -> list[str]:
    """What the replay leaves out, and what it cannot know."""
    if not review.left_out:
        return [CANNOT_KNOW]
    left_out = "; ".join(f"{cases:,} {reason.value}" for reason, cases in review.left_out.items())
    return [f"Cases left out of the replay: {left_out}.", CANNOT_KNOW]


def limits_of(review: Review) -> list[str]:
    """How far the replay can be trusted."""
    return [*review_notes(review), beside_reality(review)]


def policy_rows(review: Review) -> Rows:
    """A row of the period's figures for each policy."""
    rows = []
    for name, outcome in review.outcomes.items():
        change = "" if outcome is review.now else _signed(outcome.less(review.now).days_waited)
        rows.append(
            {
                "Policy": LABELS[name],
                "Days waited": outcome.total.days_waited,
                "Change (95% interval)": change,
                "Displaced": outcome.total.displaced,
                "Never placed": outcome.total.unplaced,
                "Hours of surgery": round(outcome.total.minutes / 60),
                "Utilisation": Share(outcome.utilisation),
            }
        )
    return rows


def effect_cells(review: Review, change: OwnerChange) -> dict[str, str]:
    """One owner's recommended policy and its effect, as the cells of a table."""
    now, then = review.effect_on(change.owner)
    return {
        "Recommended": plain_policy(change.new, change.new_days),
        "Days waited": from_to(now.days_waited, then.days_waited),
        "Displaced": from_to(now.displaced, then.displaced),
        "Hours lent": from_to(round(now.lent_minutes / 60), round(then.lent_minutes / 60)),
    }


def change_rows(review: Review) -> Rows:
    """A row for each owner, from its release day to the recommended policy."""
    rows = []
    for change in review.changes:
        row = {"Owner": change.owner, "Release day now": ", ".join(map(str, change.old_days))}
        rows.append(row | effect_cells(review, change))
    return rows


def _gains_and_losses(review: Review) -> str:
    if review.now.owners == review.recommended.owners:
        return ""
    waits_less, waits_more, displaced_more = {}, {}, {}
    for owner in review.now.owners:
        now, then = review.effect_on(owner)
        waits_less[owner] = now.days_waited - then.days_waited
        waits_more[owner] = then.days_waited - now.days_waited
        displaced_more[owner] = then.displaced - now.displaced
    return (
        f"Fewer days waited: {_leading(waits_less)}. More days waited: {_leading(waits_more)}. "
        f"More cases displaced: {_leading(displaced_more)}."
    )


def _leading(amounts: dict[str, int]) -> str:
    """The few owners with the largest amounts above zero."""
    largest_first = sorted(amounts, key=lambda owner: -amounts[owner])
    names = [f"{owner} ({amounts[owner]:,})" for owner in largest_first if amounts[owner] > 0]
    return some(names, _NAMED) or "nobody"


def _why(review: Review) -> str:
    """Why release days are recommended, or thresholds."""
    if not review.has_recommendation:
        return ""
    goal = f"the goal of displacing {goal_in_words(review.goal)}"
    earlier = f"On the earlier dates, {review.study.earlier}"
    if not review.meets_goal:
        reason = f"{earlier}, no policy that was tried met {goal} for every owner. This is the nearest."
    elif review.winner == "best-dates":
        reason = (
            f"{earlier}, simple release days did as well as thresholds within {goal}. "
            "Your scheduling system can enforce them unaided."
        )
    else:
        reason = f"{earlier}, thresholds beat any release days that meet {goal}."
    if review.winner != "thresholds":
        return reason
    dates = review.outcomes["best-dates"]
    is_clear = _is_clear_fall(review.outcomes["thresholds"].less(dates).days_waited)
    verdict = "" if is_clear else ", so a simple date did about as well there"
    return (
        f"{reason} In the period itself, the best day for each owner gave "
        f"{count(dates.total.days_waited, 'day')} waited and {dates.total.displaced:,} displaced{verdict}."
    )


def _is_clear_fall(change: Measured) -> bool:
    return change.high is not None and change.high < 0


def _saving(change: Measured) -> str:
    value, low, high = change
    days = count(abs(value), "fewer day" if value < 0 else "more day")
    if low is None or high is None:
        return days
    return f"{days} (95% interval: {_fewer_or_more(high)} to {_fewer_or_more(low)})"


def _fewer_or_more(change: float) -> str:
    return f"{abs(change):,.0f} {'fewer' if change < 0 else 'more'}"


def _surgery(minutes: Measured, unplaced: Measured) -> str:
    if not minutes.value and not unplaced.value:
        return "The same amount of surgery would have been done."
    amount = f"{duration(abs(minutes.value))} {'more' if minutes.value > 0 else 'less'}"
    if minutes.low is None or minutes.high is None or minutes.low <= 0 <= minutes.high:
        return f"There would have been {amount} surgery, which chance alone could explain."
    return f"There would have been {amount} surgery."


def _signed(change: Measured) -> str:
    value, low, high = change
    if low is None or high is None:
        return f"{value:+z,.0f}"
    return f"{value:+z,.0f} ({low:+z,.0f} to {high:+z,.0f})"
