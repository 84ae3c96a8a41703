"""The advice and the steps of keying in as lines of a few words, for Today and the huddle sheet."""

from dataclasses import replace

from sdssp.advice.key_in import Step
from sdssp.advice.worklist import Advice
from sdssp.common.clock import day_and_month, short_date
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.reports.shared.words import percent
from sdssp.reports.today import worklist as words
from sdssp.reports.today.conflicts import IN_A_WORD, length_of, room_and_time
from sdssp.reports.today.key_in import TAKE_OUT, step_cautions, step_notes, step_place
from sdssp.reports.today.line import Line
from sdssp.scheduling.offers import Offer
from sdssp.scheduling.release import Why
from sdssp.scheduling.schedule import Schedule

_NEVER_SURE = 0.001  # a chance of nothing is only an estimate
_SET_ASIDE = {
    Why.HELD: "Held for today",
    Why.UNCLEAR_STATUS: "May be cancelled",
    Why.MISSING: "May be withdrawn",
}


def advice_line(advice: Advice, schedule: Schedule) -> Line:
    """A waiting case's line."""
    case, hospital = advice.case, schedule.hospital
    where = _where(advice)
    details = [
        words.headline(advice),
        words.reason(advice, schedule.today),
        words.other_date(advice),
        f"{words.standing(case, schedule)}.",
    ]
    return replace(
        _case_line(case, hospital),
        lead=words.label(advice),
        where=where,
        where_aside="" if where else hospital.site_of_case(case),
        why=short_reason(advice),
        details=" ".join(filter(None, details)),
        cautions=words.cautions(advice),
        notes=words.notes(advice, hospital),
    )


def step_line(step: Step, schedule: Schedule) -> Line:
    """The line of a step of keying in. Nothing of it is folded away, since all of it must be typed."""
    case, hospital = step.case, schedule.hospital
    notes = step_notes(step, hospital)
    if case.accepted_on and case.accepted_on < schedule.today and not step.takes_out:
        notes.append(f"Accepted on {short_date(case.accepted_on)}.")
    return replace(
        _case_line(case, hospital),
        lead=TAKE_OUT if step.takes_out else "Move" if case.is_to_move else "Book",
        where="" if step.takes_out else step_place(step, hospital),
        why=f"Equipment: {', '.join(case.needs)}" if case.needs and not step.takes_out else "",
        cautions=[] if step.takes_out else step_cautions(step),
        notes=notes,
    )


def _case_line(case: Case, hospital: Hospital) -> Line:
    return Line(
        who=" and ".join(case.surgeons) or case.service,
        who_aside=case.case_id,
        what=case.procedure or (case.service if case.surgeons else ""),
        what_aside=" · ".join(filter(None, [length_of(case), _raised_priority(case, hospital)])),
    )


def short_reason(advice: Advice) -> str:
    """Why the case is placed there, is held, or has no room, as a phrase."""
    offer = advice.offer
    if advice.asked:
        return f"{advice.asked.ask.owner} has yet to answer"
    if advice.why in _SET_ASIDE:
        return _SET_ASIDE[advice.why]
    until = f" until {short_date(advice.opens_on)}" if advice.opens_on else ""
    if advice.why == Why.BEYOND_HORIZON:
        return f"Too far off{until}"
    if offer is None:
        return IN_A_WORD[advice.cause.obstacle] if advice.cause else "It fits nowhere"
    if advice.action == "place":
        return _whose_time(offer)
    if not advice.opens_on:
        return "Other cases come first"
    if not offer.block.has_owner:
        return f"Expected to open on {short_date(advice.opens_on)}"
    kept = "Released, but better held" if offer.is_held_by_choice else "Reserved"
    return f"{kept} for {offer.block.owner}{until}"


def dates_that_work(advice: Advice) -> str:
    """The other dates on which the case would have a place, for where they cannot be buttons."""
    if advice.other_dates:
        return f"{short_date(advice.other_dates[0].date)} works"
    dates = ", ".join(day_and_month(day) for day in advice.nearest_dates)
    return f"try {dates}" if dates else ""


def _whose_time(offer: Offer) -> str:
    if offer.why == Why.OWN_BLOCK:
        return "Own block"
    if not offer.block.has_owner:
        return "Open time"
    risk = "released" if offer.chance is None else f"{percent(max(offer.chance, _NEVER_SURE))} risk"
    return f"{words.possessive(offer.block.owner)} time, {risk}"


def _where(advice: Advice) -> str:
    """The place that is advised or asked for, if any."""
    if advice.offer and advice.room:
        return words.offer_place(advice.offer)
    if advice.asked:
        offer = advice.asked.offer
        when = "" if offer.date == advice.case.surgery_date else f" on {short_date(offer.date)}"
        return room_and_time(offer.block.room, offer.start, offer.site) + when
    return ""


def _raised_priority(case: Case, hospital: Hospital) -> str:
    """The case's priority, if that puts it ahead of the usual ones."""
    vocabulary = hospital.vocabulary
    return words.priority_of(case) if vocabulary.rank(case.priority) < len(vocabulary.priorities) - 1 else ""
