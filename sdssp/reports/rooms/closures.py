"""Closures in sentences. Each is always given with its cost."""

from sdssp.reports.allocation.changes import OPEN_TIME
from sdssp.reports.shared.words import count, duration, number, percent
from sdssp.review.allocation.study import Effect
from sdssp.review.staffing.closures import Closure, Closures

_WEEKS_A_QUARTER, _WEEKS_A_YEAR = 13, 52


def limit_in_words(one_in: int) -> str:
    """The manager's limit."""
    return f"At most one case in {one_in:,} loses its date"


def closures_answer(closures: int, effect: Effect) -> list[str]:
    """What so many closures save, and then what they cost."""
    saved = -effect.difference("staffed_minutes") / 60 / effect.now.weeks
    waited, lost = effect.share("days_waited"), effect.difference("lost")
    if waited >= 0.005:
        waiting = f"Days waited for a room rise by {percent(waited)}"
    elif effect.now.days_waited or not effect.changed.days_waited:
        waiting = "Waiting for a room does not rise"
    else:
        waiting = f"Cases wait {count(_quarterly(effect, 'days_waited'), 'day')} a quarter for a room"
    cases = "no more cases lose their date"
    if lost >= 0.05:
        cases = f"one more case in {_one_in(effect.now.cases / lost):,} loses its date"
    minutes_over = 5 * round(effect.difference("overtime_minutes") / effect.now.weeks / 5)
    overtime = f"rises by {duration(minutes_over)} a week" if minutes_over > 0 else "hardly changes"
    return [
        f"Closing {count(closures, 'block')} saves {count(saved, 'staffed hour')} a week, "
        f"or {percent(-effect.share('staffed_minutes'))}.",
        f"{waiting}, {cases}, and overtime {overtime}.",
    ]


def no_closures(closures: Closures) -> list[str]:
    """That no block is proposed, and why."""
    why = (
        "Each is well used, is the only one for its owner or its cases, is on a day that is short of rooms, "
        "or would cost too many cases their date."
    )
    return [f"No {'further ' if closures.counted else ''}block can be closed within the limit.", why]


def counted_note(closures: Closures) -> str:
    """That earlier closures use up some of the limit, if they do."""
    if not closures.counted:
        return ""
    return f"The limit also covers the {count(closures.counted, 'closure')} applied in the last quarter."


def closure_reason(closure: Closure) -> str:
    """Why it is proposed, what it saves, and what it costs."""
    giver, effect = closure.change.giver, closure.effect
    costs = [
        f"{_signed(_quarterly(effect, 'days_waited'), 0)} days waited",
        f"{_signed(_quarterly(effect, 'lost'), 1)} lost dates",
        f"{_signed(_quarterly(effect, 'overtime_minutes') / 60, 1)} h of overtime",
    ]
    whose = f"{giver}'s block" if giver else OPEN_TIME.capitalize()
    return (
        f"{whose}, likely to be {percent(closure.use)} booked. "
        f"Saves {count(closure.minutes / 60, 'hour')} a week. In a quarter: {', '.join(costs)}."
    )


def money_sentence(effect: Effect, staffed_hour: float, overtime_hour: float) -> str:
    """A year's saving at the user's own rates."""
    hours_a_year = _WEEKS_A_YEAR / effect.now.weeks / 60
    saved = -effect.difference("staffed_minutes") * hours_a_year * staffed_hour
    overtime = max(0, effect.difference("overtime_minutes")) * hours_a_year * overtime_hour
    result = f"{'saves' if saved >= overtime else 'costs'} about {number(_rounded(abs(saved - overtime)))}"
    return (
        f"At your rates that {result} a year, after {number(_rounded(overtime))} for more overtime. "
        "It holds only if the staff's hours really go."
    )


def _quarterly(effect: Effect, figure: str) -> float:
    return effect.difference(figure) * _WEEKS_A_QUARTER / effect.now.weeks


def _signed(value: float, decimals: int) -> str:
    return f"{value:+z,.{decimals}f}".replace("-", "−")


def _one_in(cases: float) -> int:
    return max(1, round(_rounded(cases)))


def _rounded(value: float) -> float:
    """To two significant figures, since an estimate has no more."""
    return float(f"{value:.2g}")
