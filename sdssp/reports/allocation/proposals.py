"""Each proposal in words: why, what it gains, and what it risks."""

from sdssp.common.clock import WEEKDAY_NAMES, plain_date
from sdssp.reports.allocation.changes import change_in_words, effect_sentence
from sdssp.reports.shared.words import count, percent
from sdssp.review.allocation.need import Flag, Need
from sdssp.review.allocation.proposals import Proposal, Side
from sdssp.review.allocation.study import Effect, Study

NOTHING_PROPOSED = "No change to the blocks is worth making."
WHY_NOTHING = "Nobody steadily works outside their blocks at a time that someone else can clearly spare."
OBSTACLES = {
    "room": "This room does not suit most of the cases of {}.",
    "absent": "{} is not usually available then.",
    "elsewhere": "{} has another block at that time.",
}


def weekly_hours(minutes: float) -> str:
    """Such as "4.5 h a week"."""
    return f"{round(minutes / 30) / 2:g} h a week" if minutes >= 15 else "under 0.5 h a week"


def headline(changes: int, effect: Effect) -> str:
    """What so many changes do together."""
    if not changes:
        return NOTHING_PROPOSED
    said = effect_sentence(effect)
    return f"{count(changes, 'change')}: {said[0].lower()}{said[1:]}"


def title(proposal: Proposal, study: Study) -> str:
    """The change, as a motion."""
    return f"{change_in_words(proposal.change, study.blocks)}."


def reason(proposal: Proposal, study: Study) -> str:
    """Why the giver can spare the time, and why the receiver needs it."""
    giver, receiver = proposal.giver, proposal.receiver
    since = plain_date(study.recent_period.first).rpartition(" ")[0]
    if proposal.use is None:
        said = f"It is {proposal.change.giver}'s" if giver else "It is open time"
    elif giver:
        winding = " is winding down, and" if Flag.WINDING_DOWN in giver.need.flags else ""
        said = f"{giver.need.name}{winding} has used {percent(proposal.use)} of it since {since}"
    else:
        said = f"It is open time, {percent(proposal.use)} used since {since}"
    return f"{said}. {_why_needed(receiver.need)}" if receiver else f"{said}."


def gain(proposal: Proposal) -> str:
    """What the receiver gets, or for open time what the queue does."""
    change, receiver = proposal.change, proposal.receiver
    hours = weekly_hours(change.weekly_minutes)
    if change.to is None:
        return f"{hours} less to staff."
    if receiver is None or receiver.queued_now is None or receiver.queued_then is None:
        waits = _waits(proposal.effect)
        return f"{change.to} gets {hours}." if change.to else f"{hours} more for any waiting case; {waits}."
    return (
        f"{receiver.need.name} gets {hours}, and runs short for {percent(receiver.queued_then)} of its "
        f"requests, against {percent(receiver.queued_now)} now."
    )


def risk(proposal: Proposal) -> str:
    """What the giver loses, and how often it would then run short."""
    change, giver = proposal.change, proposal.giver
    hours = weekly_hours(change.weekly_minutes)
    if giver is None:
        return f"{hours} less open time on {WEEKDAY_NAMES[change.weekday]}s; {_waits(proposal.effect)}."
    if giver.queued_now is None or giver.queued_then is None:
        return f"{giver.need.name} loses {hours}, and has had no case to book there."
    return (
        f"{giver.need.name} loses {hours}, and runs short for {percent(giver.queued_then)} of its requests, "
        f"against {percent(giver.queued_now)} now."
    )


def in_brief(proposal: Proposal) -> tuple[str, str]:
    """The gain and the risk, in a few words each."""
    giver, receiver = proposal.giver, proposal.receiver
    hours = weekly_hours(proposal.change.weekly_minutes)
    gained = _runs_short(receiver) if receiver else ""
    joint = "and" if proposal.effect.share("days_waited") > 0 else "though"
    risked = _runs_short(giver) if giver else f"less open time, {joint} {_waits(proposal.effect)}"
    return gained or gain(proposal).removesuffix("."), risked or f"{proposal.change.giver} loses {hours}"


def _runs_short(side: Side) -> str:
    if side.queued_now is None or side.queued_then is None:
        return ""
    return f"{side.need.name} short of time {percent(side.queued_now)} → {percent(side.queued_then)}"


def _why_needed(need: Need) -> str:
    flags, outside = need.flags, weekly_hours(need.recent.outside)
    trend = " is new, and" if Flag.NEW in flags else " is growing, and" if Flag.GROWING in flags else ""
    if need.allocated:
        return f"{need.name}{trend} runs {outside} outside its blocks."
    where = "outside the blocks that it shares" if need.recent.shared else "without a block"
    return f"{need.name}{trend} runs {outside} {where}."


def _waits(effect: Effect) -> str:
    share = effect.share("days_waited")
    if abs(share) < 0.005:
        return "waiting overall stays as it is"
    return f"waiting overall {'rises' if share > 0 else 'falls'} by {percent(abs(share))}"
