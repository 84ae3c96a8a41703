"""The review's verdict, in the same words for the page, the pack, the command and JSON."""

from sdssp.common.intervals import Measured
from sdssp.reports.blocks.fidelity import NOT_FAITHFUL, beside_reality, furthest_off, why_not_faithful
from sdssp.reports.blocks.phrases import Rows, from_to, goal_in_words, plain_policy
from sdssp.reports.shared.words import Share, count, duration, percent, some
from sdssp.review.review import CHOICES, Name, OwnerChange, Review

LABELS: dict[Name, str] = {
    "release-dates": "The block schedule's release days",
    "in-force": "The stored policies",
    "best-dates": "One plain release day for each owner",
    "thresholds": "Thresholds for each owner",
    "recommended": "Recommended",
}
CANNOT_KNOW = (
    "A history holds only the cases that got in under the old policy, and a displaced owner may simply book "
    "another day. So a replay tends to overstate the harm of early release, and to understate the gain."
)
NO_DATE_MOVES = "No surgery would have been any sooner: only the day on which its room is known."
_NAMED = 3  # owners in a sentence


def short_answer(review: Review) -> str:
    """A faithful replay's answer in one line."""
    if not review.has_recommendation:
        return "There is too little history to recommend a change of release."
    if not has_clear_gain(review):
        return "No change of release would clearly have confirmed rooms sooner."
    policy = "A new release day for some owners" if review.winner == "best-dates" else "Thresholds"
    waiting = _change_in_waiting(review, review.winner)
    return f"{policy} would have confirmed rooms sooner, with {waiting}. No surgery date moves."


def has_clear_gain(review: Review) -> bool:
    """Whether a faithful replay shows less waiting under the better choice than chance would explain."""
    return review.is_faithful and _is_clear_fall(review.recommended.less(review.now).days_waited)


def choice_label(review: Review, choice: Name) -> str:
    """The name of a choice, which says if it is the recommended one."""
    is_recommended = choice == review.winner and has_clear_gain(review)
    return f"{LABELS[choice]} (recommended)" if is_recommended else LABELS[choice]


def choice_figures(review: Review) -> list[tuple[str, str, str]]:
    """For the present days and each choice: its name, the days waited for a room, and what goes with that."""
    displaced = f"{review.now.total.displaced:,} of {count(review.cases, 'case')} displaced"
    figures = [("Your release days", f"{count(review.now.total.days_waited, 'day')} waited", displaced)]
    for name in CHOICES:
        total = review.outcomes[name].total
        cost = f"{_change_in_waiting(review, name)}; {total.displaced:,} displaced"
        figures.append((choice_label(review, name), f"{count(total.days_waited, 'day')} waited", cost))
    return figures


def headline(review: Review) -> list[str]:
    """The answer in patients and hours, as sentences. The first stands alone."""
    now, best = review.now, review.recommended
    if not review.is_faithful:
        return [NOT_FAITHFUL, why_not_faithful(review), *furthest_off(review.fidelity)]
    if not review.has_recommendation:
        return [
            f"From {review.period}, the release days left {count(now.total.queued, 'case')} waiting "
            f"{count(now.total.days_waited, 'day')} in all for a room.",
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
    when = "sooner" if change.days_waited.value < 0 else "later"
    sentences = [
        f"From {review.period}, with {policy}, rooms would have been confirmed {when}: patients would have "
        f"waited {_saving(change.days_waited)} for one, {best.total.days_waited:,} instead of "
        f"{now.total.days_waited:,}, which is {_change_in_waiting(review, review.winner)}.",
        NO_DATE_MOVES,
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
    if not review.is_faithful:
        return [first, *rest]
    paragraphs = [first, " ".join(rest), goal_sentence(review), _gains_and_losses(review), _why(review)]
    paragraphs.append(_other_choice(review))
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
    """A row for each owner, with its plain release day, and the recommended policy and its effect."""
    rows = []
    for change, by_date in zip(review.changes, review.changes_for["best-dates"], strict=True):
        row = {"Owner": change.owner, "Release day now": ", ".join(map(str, change.old_days))}
        row["Plain day"] = ", ".join(map(str, by_date.new_days))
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
        return f"{earlier}, no policy that was tried met {goal} for every owner. This is the nearest."
    if review.winner == "best-dates":
        return (
            f"{earlier}, simple release days did as well as thresholds within {goal}. "
            "Your scheduling system can enforce them unaided."
        )
    return f"{earlier}, thresholds beat the best release days that meet {goal}."


def _other_choice(review: Review) -> str:
    """What the choice that is not recommended would have saved."""
    if not review.has_recommendation:
        return ""
    (name,) = (choice for choice in CHOICES if choice != review.winner)
    other = review.outcomes[name]
    text = (
        f"{LABELS[name]} can be applied instead. In the period that gave "
        f"{count(other.total.days_waited, 'day')} waited, which is {_change_in_waiting(review, name)}, and "
        f"{other.total.displaced:,} displaced."
    )
    if name == "best-dates" and not _is_clear_fall(review.recommended.less(other).days_waited):
        text += " So a simple date did about as well there."
    return text


def _change_in_waiting(review: Review, name: Name) -> str:
    """A policy's waiting beside that under the release days: 20% less waiting."""
    now, then = review.now.total.days_waited, review.outcomes[name].total.days_waited
    if then == now:
        return "the same waiting"
    return f"{percent(abs(then - now) / max(now, 1))} {'less' if then < now else 'more'} waiting"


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
        return "As many cases would have found a room."
    amount = f"{duration(abs(minutes.value))} {'more' if minutes.value > 0 else 'less'}"
    if minutes.low is None or minutes.high is None or minutes.low <= 0 <= minutes.high:
        return f"There would have been room for {amount} surgery, which chance alone could explain."
    return f"There would have been room for {amount} surgery."


def _signed(change: Measured) -> str:
    value, low, high = change
    if low is None or high is None:
        return f"{value:+z,.0f}"
    return f"{value:+z,.0f} ({low:+z,.0f} to {high:+z,.0f})"
