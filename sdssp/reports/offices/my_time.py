"""An office's blocks in words."""

from datetime import date

from sdssp.advice.own_blocks import OwnBlock
from sdssp.common.clock import short_date
from sdssp.reports.shared import chart_style as style
from sdssp.reports.shared.words import count, duration, listed, percent
from sdssp.reports.today.notices import rooms_and_hours


def blocks_summary(blocks: list[OwnBlock]) -> str:
    """How full the coming blocks are."""
    known = [own for own in blocks if own.is_known]
    if not known:
        return f"You have {count(len(blocks), 'coming block')}." if blocks else "You have no coming block."
    full = 1 - sum(own.empty for own in known) / sum(own.block.minutes for own in known)
    return f"Your {count(len(known), 'coming block is', 'coming blocks are')} {percent(full)} full."


def block_headline(own: OwnBlock, with_owner: bool) -> str:
    """When and where, and whose if the office has several owners."""
    owner = f", {own.block.owner}" if with_owner else ""
    return f"{short_date(own.date)}, {rooms_and_hours([own.block])}{owner}"


def block_contents(own: OwnBlock, today: date) -> str:
    """What is in the block, and until when its empty time is the owner's."""
    if not own.is_known:
        return "Its bookings are not known here yet."
    parts = {"booked": own.own, "lent or asked for": own.lent, "empty": own.empty}
    contents = listed([f"{duration(minutes)} {what}" for what, minutes in parts.items() if minutes])
    if not own.empty:
        return f"{contents}."
    release = f"is {short_date(own.released_on)}" if own.released_on > today else "has come"
    return f"{contents}. Its release day {release}."


def fullness_bar(own: OwnBlock) -> str:
    """The block as a bar of HTML: booked, lent and empty. The sentence beside it says the same."""
    parts = (own.own, style.OWNER), (own.lent, style.FREE), (own.empty, f"{style.NEUTRAL}44")
    pieces = "".join(
        f'<div style="flex: {minutes}; background: {colour}"></div>' for minutes, colour in parts
    )
    return f'<div style="display: flex; height: 0.8rem" aria-hidden="true">{pieces}</div>'
