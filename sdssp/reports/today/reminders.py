"""Reminders of blocks that their owners will probably not fill, for the manager and for the owner."""

from sdssp.advice.reminders import Outlook
from sdssp.common import limits
from sdssp.common.clock import long_date, short_date
from sdssp.reports.shared.words import chance, duration, listed, percent
from sdssp.reports.today.line import Line
from sdssp.reports.today.notices import rooms_and_hours


def reminder_line(outlook: Outlook) -> Line:
    """A block's line in the list of reminders."""
    if outlook.is_away:
        why = "Away on that date"
    elif outlook.empty >= limits.REMINDER_CHANCE:
        why = f"{percent(outlook.empty)} likely to use none"
    else:
        why = f"{percent(outlook.half_empty)} likely to use half or less"
    return Line(
        lead=short_date(outlook.date),
        who=outlook.owner,
        what=_contents(outlook).capitalize(),
        where=rooms_and_hours(outlook.blocks),
        why=why,
        details=f"{reminder_headline(outlook)} {reminder_reason(outlook)}",
        notes=[f"An answer here is for {rooms_and_hours(outlook.blocks[:1])}."] if outlook.blocks[1:] else [],
    )


def reminder_headline(outlook: Outlook) -> str:
    """It speaks of the owner's own use where a guest keeps the block from being empty."""
    uses_none = outlook.empty >= limits.REMINDER_CHANCE
    where = f"{rooms_and_hours(outlook.blocks)} on {short_date(outlook.date)}"
    if outlook.lent:
        return f"{outlook.owner} will probably use {'none' if uses_none else 'half or less'} of {where}."
    return f"{outlook.owner} will probably leave {where} {'empty' if uses_none else 'at least half empty'}."


def reminder_reason(outlook: Outlook) -> str:
    """Why an owner is reminded of this date."""
    sentences = [f"So far: {_contents(outlook)}."]
    if outlook.is_away:
        sentences.insert(0, f"{outlook.owner} is away on that date.")
    else:
        odds = f"There is {chance(outlook.half_empty)} that the owner uses half or less"
        if outlook.empty >= 0.005:
            odds += f", and {chance(outlook.empty)} that it uses none"
        sentences.append(f"{odds}.")
    return " ".join(sentences)


def reminder_message(outlooks: list[Outlook]) -> str:
    """A message to one owner about all these dates, as plain text."""
    lines = [f"To {outlooks[0].owner}: you will probably not fill this time."]
    for outlook in outlooks:
        if outlook.is_away:
            why = "You are away."
        else:
            why = f"By your past bookings, {percent(outlook.half_empty)} likely that you use half or less."
        where = f"{long_date(outlook.date)}, {rooms_and_hours(outlook.blocks)}"
        lines.append(f"  {where}: {_contents(outlook)}. {why}")
    return "\n".join([*lines, "Can you give any of it up, so that others can plan? Booked cases stay."])


def _contents(outlook: Outlook) -> str:
    """All that the blocks hold."""
    parts = {
        "booked by the owner" if outlook.lent else "booked": outlook.booked,
        "of the owner's cases waiting": outlook.waiting,
        "lent or asked for" if outlook.is_asked else "lent to others": outlook.lent,
    }
    held = [f"{duration(minutes)} {what}" for what, minutes in parts.items() if minutes]
    return listed(held) or "nothing booked"
