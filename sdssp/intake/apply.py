"""The one way in which a case's facts change, whether they come from an export or from a person."""

from datetime import date

from sdssp.common.names import name_key
from sdssp.hospital.case import Case, Origin, Wait
from sdssp.hospital.events import BY_HAND


def apply_change(old: Case | None, facts: Case, today: date, source: str, knows_when: bool = True) -> Case:
    """The case as it is to be stored, now that `source` has given these facts. `old` is None for a new one.

    What was decided here stands, unless the facts show that it is keyed in, or contradict it. `knows_when`
    says whether a new case without a booking date may be taken to have been booked just now.
    """
    if source == BY_HAND:
        return _changed_by_hand(old, facts, today) if old else _added_by_hand(facts, today)
    return _exported_again(old, facts, today) if old else _newly_seen(facts, today, knows_when)


def cancel(case: Case, today: date) -> Case:
    """The case as cancelled by a person."""
    return apply_change(case, case._replace(cancelled=True), today, BY_HAND)


def is_overruled(old: Case, new: Case) -> bool:
    """Whether new facts cancel an accepted case, or give it another room or date than was accepted."""
    other_room = bool(new.room or old.room) and name_key(new.room) != name_key(old.decision.room)
    return new.cancelled or other_room or new.surgery_date != old.surgery_date


def _newly_seen(case: Case, today: date, knows_when: bool) -> Case:
    if knows_when and not case.booked_on:
        case = case.with_origin(first_seen=today)
    if case.surgery_date >= today and case.is_waiting:
        case = case._replace(wait=Wait(since=min(case.booked_on or today, today)))
    return case


def _added_by_hand(facts: Case, today: date) -> Case:
    case = _newly_seen(facts._replace(booked_on=facts.booked_on or today), today, knows_when=True)
    return case.with_origin(by_hand=True, dates_typed=bool(case.other_dates))


def _changed_by_hand(old: Case, facts: Case, today: date) -> Case:
    origin = old.origin._replace(
        minutes_assumed=facts.origin.minutes_assumed and old.minutes == facts.minutes,
        dates_typed=old.origin.dates_typed or old.other_dates != facts.other_dates,
        missing=False,
    )
    if facts.surgery_date == old.surgery_date and not (facts.room or facts.cancelled):
        facts = facts._replace(surgery_date=old.as_asked().surgery_date)  # an accepted date stays pending
    # A start that is typed is the case's own, and no longer follows from the case before it.
    facts = facts._replace(follows=old.follows if _booking(facts) == _booking(old) else "")
    # The room that was accepted for a cancelled case is remembered, to tell what its time could now take.
    freed = old.decision.room if facts.cancelled else ""
    return _revised(old, facts, origin, today).with_decision(overruled_on=None, overruled_room=freed)


def _exported_again(old: Case, facts: Case, today: date) -> Case:
    """A length or other dates that were entered here outlast an export that has none."""
    origin = Origin(old.origin.first_seen, facts.origin.minutes_assumed)
    if not facts.minutes:
        facts = facts._replace(minutes=old.minutes)
        origin = origin._replace(minutes_assumed=old.origin.minutes_assumed)
    if old.origin.dates_typed and not facts.other_dates:
        facts = facts._replace(other_dates=old.other_dates)
        origin = origin._replace(dates_typed=True)
    return _revised(old, facts, origin, today)


def _revised(old: Case, facts: Case, origin: Origin, today: date) -> Case:
    new = facts._replace(
        case_id=old.case_id,
        own_key=old.own_key,
        booked_on=facts.booked_on or old.booked_on,
        origin=origin,
        decision=old.decision,
        wait=old.wait,
    )
    if old.not_keyed_in:
        new = _with_decision_settled(old, new, today)
    elif new.room != old.room or new.surgery_date != old.surgery_date:
        new = new.with_decision(block=None)
    if new.decision.held_on and (new.surgery_date != old.surgery_date or not new.is_waiting):
        new = new.not_held()
    if new.is_waiting and not old.is_waiting and new.surgery_date >= today:
        return new.with_wait(since=old.wait.since or today, until=None)
    if new.room and new.wait.since and not new.wait.until:
        return new.with_wait(until=min(today, new.surgery_date))
    return new


def _with_decision_settled(old: Case, new: Case, today: date) -> Case:
    """The accepted date, room and start are not yet keyed in, or overruled, or keyed in."""
    if not new.cancelled and _booking(new) == _booking(old.as_asked()):
        return new._replace(surgery_date=old.surgery_date)
    new = new.with_decision(asked_date=None)
    if is_overruled(old, new):
        new = new.unplaced()._replace(wait=old.unplaced().wait)
        return new.with_decision(overruled_room=old.decision.room, overruled_on=today)
    if new.room:
        made_room_for = "" if old.is_to_move else old.decision.made_room_for
        return new.with_decision(room="", start=None, move_accepted_on=None, made_room_for=made_room_for)
    return new  # only its date has been keyed in


def _booking(case: Case) -> tuple[date, str, int | None]:
    return case.surgery_date, name_key(case.room), case.start if case.room else None
