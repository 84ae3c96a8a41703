"""What stands beside the advice: checks not made, and cases that need attention."""

from datetime import date

from sdssp.advice.freed import Freed
from sdssp.common.clock import short_date
from sdssp.common.names import name_key
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.reports.shared.words import count, duration, listed, some
from sdssp.reports.today.cautions import caution_sentences
from sdssp.reports.today.conflicts import case_label, room_and_time
from sdssp.scheduling.cautions import gives_lengths
from sdssp.scheduling.offers import Offer
from sdssp.scheduling.schedule import Schedule


def freed_sentence(freed: Freed) -> str:
    """What a cancellation freed, and the cases that the time could take."""
    case, room, start = freed.assignment
    takers = "; or ".join(_taker(taker, offer) for taker, offer in freed.takers)
    sentences = [
        f"{short_date(case.surgery_date)}: cancelling case {case.case_id} freed {duration(case.minutes)} in "
        f"{room_and_time(room, start)}. It could take {takers}."
    ]
    cautions = [doubt for _, offer in freed.takers for doubt in offer.cautions]
    return " ".join(sentences + caution_sentences(cautions))


def _taker(case: Case, offer: Offer) -> str:
    if case.surgery_date == offer.date:
        notes = ["advised below"]
    else:
        notes = [f"{'booked' if case.where else 'waiting'} for {short_date(case.surgery_date)}"]
    if offer.date in case.other_dates:
        notes.append("accepts this date")
    if offer.ask:
        notes.append(f"ask {offer.ask} first")
    return f"{case_label(case)}: {', '.join(notes)}"


def duplicate_question(typed: Case, real: Case) -> str:
    """Whether a case added by hand and an exported one are the same."""

    def told(case: Case) -> str:
        where = room_and_time(case.where, case.when) if case.where else "waiting"
        return f"{case_label(case)}, {short_date(case.surgery_date)}, {where}"

    listed_as = told(real.bare())
    return f"Added here: {told(typed)}. In the export: {listed_as}. Are they one case?"


def needless_move(case: Case) -> str:
    """The warning for a move that no longer lets any case in."""
    return (
        f"Case {case.case_id} need not move on {short_date(case.surgery_date)}, because case "
        f'{case.decision.made_room_for} no longer has that place. Undo the move under "To key in".'
    )


def unchecked(schedule: Schedule) -> list[str]:
    """The checks that the advice could not make, for want of a column or of set-up."""
    hospital = schedule.hospital
    cases = schedule.all_cases()
    lines = []
    if not hospital.vocabulary.has_start_times:
        lines.append("The export has no start times, so only total minutes were checked.")
    if not gives_lengths(hospital):
        lines.append("The export has no lengths, so every case's length is assumed.")
    if not any(case.surgeon for case in cases):
        lines.append("The export names no surgeons, so one could be advised into two rooms at once.")
    elif not any(surgeon.unavailable or surgeon.away for surgeon in hospital.surgeons):
        lines.append("Clinic days and leave were not checked. Add them in Set-up, under Surgeons.")
    has_needs = any(case.needs for case in cases)
    if has_needs and not hospital.features:
        lines.append("Equipment was not checked. Say what each room has in Set-up, under Rooms.")
    elif not has_needs and "needs" not in hospital.export.columns:
        lines.append("Equipment was not checked, since the export does not say what a case needs.")
    return lines


def unseen_rooms(hospital: Hospital) -> list[str]:
    """The warning for rooms whose bookings are not known, if there are any."""
    rooms = [room for room in hospital.rooms if room in hospital.unseen_rooms]
    ignored = any(name_key(room) in hospital.ignored_rooms for room in rooms)
    remedy = "Stop ignoring it in Set-up, under Habits, and import" if ignored else "Import an export"
    line = (
        f"No time is advised in {listed(rooms)}, whose cases have been left out of imports. {remedy} again."
    )
    return [line] if rooms else []


def still_not_keyed_in(cases: list[Case], today: date) -> list[str]:
    """The warning for cases that were accepted before today and are in no export yet."""
    late = [case for case in cases if (case.accepted_on or today) < today]
    if not late:
        return []
    names = some([case.case_id for case in late], 5)
    passed = sum(case.surgery_date < today for case in late)
    return [
        f"Accepted before today, and not yet in the scheduling system: {count(len(late), 'case')} ({names})."
        + (f" The surgery date has passed for {passed:,} of them." if passed else "")
    ]


def passed_while_waiting(cases: list[Case]) -> list[str]:
    """The warning for cases that have left the worklist only because their date has passed."""
    if not cases:
        return []
    in_order = sorted(cases, key=lambda case: case.surgery_date, reverse=True)
    names = some([f"{case.case_id} on {short_date(case.surgery_date)}" for case in in_order], 5)
    return [
        f"The date passed with no room for {count(len(cases), 'waiting case')} ({names}). "
        "Unless it went ahead, give each a new date or cancel it in the scheduling system."
    ]


def overruling(case: Case) -> str:
    """What an export did to a case that had been accepted."""
    now = f"in {case.room}" if case.room else "waiting"
    now = "cancelled" if case.cancelled else f"{now} on {short_date(case.surgery_date)}"
    return f"{case.decision.overruled_room} was accepted for {case_label(case)}, but it is now {now}."
