"""The advice in sentences, the same on the page, on paper and in the terminal."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from sdssp.advice.worklist import Advice, Worklist
from sdssp.common.clock import long_date, short_date
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.intake.export.status.status_words import in_words
from sdssp.reports.offices.asks import asked_before, lapsing, time_of, wanted_hours
from sdssp.reports.shared.lengths import about
from sdssp.reports.shared.words import chance, count, listed
from sdssp.reports.today.cautions import caution_sentences
from sdssp.reports.today.conflicts import case_label, no_room_because, room_and_site, room_and_time
from sdssp.scheduling.holds import earlier_asks
from sdssp.scheduling.offers import Offer
from sdssp.scheduling.release import Why
from sdssp.scheduling.schedule import Schedule

LABELS = {
    "place": "Place",
    "check": "Check first",
    "ask": "Ask first",
    "asked": "Asked",
    "hold": "Hold",
    "no_room": "No room",
}


def summary(worklist: Worklist) -> str:
    """How many cases wait, by kind of advice."""
    if not worklist.advice:
        return "No case is waiting."
    verbs = {
        "Place": "place",
        "Check first": "check first for",
        "Ask first": "ask first for",
        "Asked": "asked for",
        "Hold": "hold",
        "No room": "no room for",
    }
    counts = Counter(map(label, worklist.advice))
    parts = [f"{verb} {counts[name]:,}" for name, verb in verbs.items() if counts[name]]
    return f"{count(len(worklist.advice), 'case is', 'cases are')} waiting: {', '.join(parts)}."


def label(advice: Advice) -> str:
    """The kind of advice, in a word or two."""
    return LABELS[kind(advice)]


def kind(advice: Advice) -> str:
    """The kind of advice, as a key of LABELS."""
    if advice.asked:
        return "asked"
    if advice.ask:
        return "ask"
    return "check" if advice.room and advice.cautions else advice.action


def headline(advice: Advice) -> str:
    """What to do, in one sentence."""
    case = case_label(advice.case)
    day = short_date(advice.case.surgery_date)
    offer = advice.offer
    if advice.asked:
        return f"Asked {advice.asked.ask.owner} to release {time_of(advice.asked.ask)}, for {case}."
    if offer and advice.ask:
        return f"{asking(offer)} on {day}, for {case}."
    if offer and advice.action == "place":
        return f"Place {case} in {offer_place(offer)} on {day}."
    return f"Hold {case} for {day}." if advice.action == "hold" else f"No room for {case} on {day}."


def asking(offer: Offer) -> str:
    """Whom to ask for what, without a full stop."""
    return f"Ask {offer.ask} to release {_time_wanted(offer)}"


def agreed(offer: Offer) -> str:
    """For the audit trail: that the owner said yes, if one had to."""
    return f"{offer.ask} agreed." if offer.ask else ""


def ask_message(offer: Offer, hospital: Hospital) -> str:
    """A message to the owner, to paste and send. It names no case."""
    release = short_date(hospital.date_of(offer.block.release_day, offer.date))
    odds = (
        ""
        if offer.chance is None
        else f" Going by past bookings, there is {chance(offer.chance)} that you will need it."
    )
    return (
        f"To {offer.ask}: could you release {_time_wanted(offer)} on {long_date(offer.date)}? "
        f"A waiting case fits there. The time is yours until {release}.{odds} "
        "If you say no, we will not ask about this block again."
    )


def _time_wanted(offer: Offer) -> str:
    time = wanted_hours(offer.start, offer.minutes, offer.block.end)
    return f"{time} in {room_and_site(offer.block.room, offer.site)}"


def date_heading(day: date, schedule: Schedule) -> tuple[str, str]:
    """A date's name, and how far off it is."""
    ahead = (day - schedule.today).days
    working_days = count(schedule.hospital.days_before(schedule.today, day), "working day")
    return short_date(day), {0: "today", 1: "tomorrow"}.get(ahead, f"in {working_days}")


def standing(case: Case, schedule: Schedule) -> str:
    """What sets a case's place in the order, its priority and its wait, and whether its site is assumed."""
    days = (schedule.today - case.requested_on).days
    asked = "requested " + {0: "today", 1: "yesterday"}.get(max(0, days), f"{days:,} days ago")
    order = f"{priority_of(case)}, {asked}" if case.priority else asked.capitalize()
    site = schedule.hospital.site_of_case(case)
    return f"{order}. No site is given: {site} is the usual one" if site and not case.site else order


def priority_of(case: Case) -> str:
    """A case's priority, which a number alone would not show to be one."""
    return f"Priority {case.priority}" if case.priority.isdecimal() else case.priority


def offer_place(offer: Offer) -> str:
    """An offer's room and start, in words."""
    return room_and_time(offer.block.room, offer.start, offer.site)


def reason(advice: Advice, today: date) -> str:
    """Why the case is placed there, is held, or has no room."""
    case, offer = advice.case, advice.offer
    if advice.asked:
        ask = advice.asked.ask
        return f"{ask.owner} has yet to answer, and the time is held meanwhile. {lapsing(ask)}"
    if advice.why == Why.HELD:
        return f"Held for today: {case.decision.hold_reason}"
    if advice.why == Why.UNCLEAR_STATUS:
        return (
            f'Its status is "{in_words(case.unclear_status)}", which may mean cancelled. '
            "Say what that means when you next import."
        )
    if advice.why == Why.MISSING:
        return "It may have been withdrawn, so it gets no room."
    if advice.why == Why.BEYOND_HORIZON and advice.opens_on:
        return f"Too far off for advice. The case will be considered on {long_date(advice.opens_on)}."
    if offer is None:
        cause = no_room_because(case, advice.cause) if advice.cause else ""
        if advice.nearest_dates:
            dates = [short_date(day) for day in advice.nearest_dates]
            return f"{cause} Nearest dates that would work: {listed(dates)}."
        return cause if advice.other_dates else f"{cause} No other date would work today."
    if advice.action == "place":
        return " ".join(filter(None, [ground(offer), *_place_notes(offer)]))
    return " ".join(filter(None, [_forecast(advice, offer, today), ground(offer), _choice(advice.released)]))


def _forecast(held: Advice, offer: Offer, today: date) -> str:
    if held.opens_on is None:
        return "Other cases are expected to take the time that it fits."
    is_last = held.opens_on == held.case.surgery_date
    when = "on the morning of surgery" if is_last else _morning(held.opens_on, today)
    return f"If nothing else books, expect advice to place it {when}."


def _choice(released: Offer | None) -> str:
    """For a hold on time that the hospital's own rules have released."""
    if released is None:
        return ""
    return (
        f"Holding is a choice: {possessive(released.block.owner)} time in {released.block.room} is past its "
        "release day, so it is open in the scheduling system."
    )


def other_date(advice: Advice) -> str:
    """Whether one of the case's other acceptable dates works, if it has any."""
    if advice.asked:
        return ""
    if not advice.other_dates:
        case = advice.case
        coming = (
            advice.action != "place" and case.other_dates and not (case.unclear_status or case.origin.missing)
        )
        return "None of its other acceptable dates has a place today." if coming else ""
    offer = advice.other_dates[0]
    ask = f", if {offer.ask} agrees" if offer.ask else ""
    return f"Another acceptable date works: {short_date(offer.date)}, {offer_place(offer)}{ask}."


def _place_notes(offer: Offer) -> Iterator[str]:
    other = offer.next_to
    if other and other.start is not None and offer.start is not None:
        side = "after" if other.start < offer.start else "before"
        yield f"It comes straight {side} {possessive(other.case.surgeon)} other case."
    if offer.made_way:
        yield "Its first choice is left for a case that has no other."


def ground(offer: Offer) -> str:
    """Why this block is offered, or is not."""
    owner, room = offer.block.owner, offer.block.room
    if offer.why == Why.OWN_BLOCK:
        return f"It goes in {possessive(owner)} own block."
    if offer.why == Why.UNOWNED:
        return "That time has no owner."
    if offer.why == Why.REFUSED:
        return f"{owner} is keeping its time in {room} until its release day."
    if offer.why == Why.PROTECTED:
        return f"{possessive(owner)} time in {room} is protected, so none is released yet."
    if offer.why == Why.NO_HISTORY:
        return (
            f"{owner} has too little history for thresholds, so its release day applies: "
            f"{before_surgery(offer.block.release_day)}."
        )
    lines = []
    if offer.why == Why.LAST_DAY:
        lines.append(f"It is the last day to decide, so {possessive(owner)} open time is released.")
    elif offer.why == Why.RELEASE_DATE:
        released = "has come" if offer.offered else f"is {before_surgery(offer.block.release_day)}"
        lines.append(f"{possessive(owner)} release day {released}.")
    if offer.chance is not None and (offer.chance or offer.why != Why.LAST_DAY):
        time = "that time" if offer.offered else f"the time in {room}"
        lines.append(f"{owner} has {chance(offer.chance)} of needing {time}.")
    if offer.why == Why.GUARD:
        lines.append("That is too likely to ask for it ahead of the release day.")
    return " ".join(lines)


def cautions(advice: Advice) -> list[str]:
    """What to check before the advice is taken."""
    return caution_sentences(advice.cautions, advice.case.key, advice.case.surgery_date)


def notes(advice: Advice, hospital: Hospital) -> list[str]:
    """What else is worth knowing. Unlike a caution, it keeps nothing out of Accept all."""
    case, offer = advice.case, advice.offer
    lines = offer_notes(offer, hospital) if offer and advice.action == "place" else []
    if advice.room and hospital.surgeons and not hospital.surgeon(case.surgeon):
        who = f"{case.surgeon} is not among the surgeons in Set-up" if case.surgeon else "It has no surgeon"
        lines.append(f"{who}, so clinic days and leave were not checked.")
    if offer and advice.ask:
        earlier = earlier_asks(hospital, case.key, offer)
        lines += [asked_before(ask) for ask in earlier[-1:]]
    if case.decision.held_on and advice.why != Why.HELD:
        lines.append(f"Held on {short_date(case.decision.held_on)}: {case.decision.hold_reason}")
    return lines


def offer_cautions(offer: Offer, hospital: Hospital, case_key: str = "") -> list[str]:
    """All that stands beside a place that is shown by itself: its cautions, and then its notes."""
    return [*caution_sentences(offer.cautions, case_key), *offer_notes(offer, hospital)]


def offer_notes(offer: Offer, hospital: Hospital) -> list[str]:
    """What is worth knowing about a place, apart from its cautions."""
    lines = ["Ahead of the owner's release date."] if offer.early and not offer.ask else []
    if offer.delay:
        lines.append(f"It should start about {about(offer.delay)} late, as earlier cases run long.")
    return lines + unchecked_times(offer.start, offer.untimed_in, hospital)


def unchecked_times(start: int | None, untimed_in: tuple[str, ...], hospital: Hospital) -> list[str]:
    """What could not be checked about a place, for want of a start time."""
    lines = []
    if untimed_in:
        lines.append(f"The surgeon is also in {listed(untimed_in)} that day, so check the times.")
    if hospital.vocabulary.has_start_times and start is None:
        lines.append("A case in this room has no start time, so only total minutes were checked.")
    return lines


def explanation(advice: Advice, schedule: Schedule, with_cautions: bool = True) -> str:
    """All that is said about the advice after its headline."""
    parts = [f"{asking(advice.offer)}."] if advice.offer and advice.ask else []
    parts += [reason(advice, schedule.today), other_date(advice)]
    if with_cautions:
        parts += cautions(advice)
    parts += notes(advice, schedule.hospital)
    return " ".join(filter(None, parts))


def before_surgery(day: int) -> str:
    """A number of working days before surgery, in words."""
    return f"{count(day, 'working day')} before" if day else "the day of surgery"


def possessive(name: str) -> str:
    """Such as "Cardiac's" or "Eyes'"."""
    return f"{name}'" if name.endswith("s") else f"{name}'s"


def _morning(day: date, today: date) -> str:
    days = (day - today).days
    return "tomorrow" if days == 1 else f"in {days} days, on {short_date(day)}"
