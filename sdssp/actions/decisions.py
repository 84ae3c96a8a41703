"""Deciding on waiting cases. Each is checked again under the writers' lock: no time is given twice."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from sdssp.actions.context import Context, Outdated, scheduled_hospital
from sdssp.advice.make_room import still_possible, with_advice_taken
from sdssp.advice.moves import RoomMade
from sdssp.advice.worklist import Advice, advise_date, make_worklist
from sdssp.common import limits
from sdssp.common.clock import long_date, short_date
from sdssp.common.errors import InputError
from sdssp.common.names import one_line
from sdssp.common.roles import Role
from sdssp.hospital.blocks import WeeklyBlock
from sdssp.hospital.case import Case
from sdssp.hospital.changes.block_change import BlockChange, DatedDecision
from sdssp.hospital.correspondence.ask import Ask
from sdssp.hospital.events import BY_HAND
from sdssp.hospital.records import Entry
from sdssp.intake.apply import cancel
from sdssp.reports.today.make_room import move_sentence
from sdssp.reports.today.worklist import agreed, explanation, ground, headline
from sdssp.scheduling.cautions import Cautions, are_known
from sdssp.scheduling.offers import Offer, Offers
from sdssp.scheduling.schedule import Schedule
from sdssp.store.records import Records

_AGAIN = "Nothing was changed. Look at the list again."


def accept(context: Context, seen: Sequence[Advice]) -> list[Case]:
    """Take all of this advice, at the times that the person saw, or none of it. For an ask, it is the yes."""
    with context.writing(Role.SCHEDULER, "place a case") as records:
        waiting = _still_waiting(context, records, seen)
        dates = sorted({case.surgery_date for case in waiting.values()})
        schedule = context.schedule(records, dates)
        placed, entries = [], []
        for day in dates:
            current = {advice.case.key: advice for advice in advise_date(schedule, day)[0]}
            of_day = {advice.case.key: advice for advice in seen if advice.case.surgery_date == day}
            offers = schedule.on(day).copy()
            for key, advice in of_day.items():
                now = _advised_place(offers, waiting[key], advice, current[key])
                offers.take(waiting[key], now)
                placed.append(now.given_to(waiting[key], context.today))
                entries.append(_entry(context, schedule, "accepted", advice, True, now, agreed(now)))
        records.save_cases(placed)
        records.note(*entries)
        return placed


def place_in(context: Context, seen: Advice, offer: Offer) -> Case:
    """Place a case where the manager chooses. Reserved time may be used, but the case must fit."""
    with context.writing(Role.SCHEDULER, "place a case") as records:
        case = _still_waiting(context, records, [seen])[seen.case.key]
        schedule = context.schedule(records, [case.surgery_date])
        now = _offer_in(schedule, case, offer)
        placed = now.given_to(case, context.today)
        records.save_cases([placed])
        followed = _position(seen) == (now.block, now.start)
        records.note(_entry(context, schedule, "placed", seen, followed, now, ground(now)))
        return placed


def move_to_date(context: Context, seen: Advice, offer: Offer) -> Case:
    """Accept a waiting case on one of its other dates, or on a nearest date that its advice named."""
    with context.writing(Role.SCHEDULER, "move a case") as records:
        case = _still_waiting(context, records, [seen])[seen.case.key]
        schedule = context.schedule(records, [offer.date])
        now = _place_on_other_date(context, records, schedule, case, offer, seen.nearest_dates)
        moved = now.given_to(case, context.today)
        records.save_cases([moved])
        detail = f"From {long_date(case.surgery_date)}. {agreed(now)}".strip()
        entry = _entry(context, schedule, "moved to another date", seen, True, now, detail)
        records.note(entry._replace(surgery_date=offer.date))
        return moved


def take_room_made(context: Context, seen: Advice, made: RoomMade) -> list[Case]:
    """Accept the case and every move, or nothing. Any owner who had to be asked has said yes."""
    with context.writing(Role.SCHEDULER, "make room") as records:
        case = _still_waiting(context, records, [seen])[seen.case.key]
        day = case.surgery_date
        made = replace(made, case=case)
        schedule = context.schedule(records, [day])
        now = still_possible(schedule.on(day), made) or still_possible(with_advice_taken(schedule, day), made)
        if not now or not {offer.ask for offer in now.asks} <= {offer.ask for offer in made.asks}:
            raise Outdated(f"{short_date(day)} has changed since these moves were shown. {_AGAIN}")
        _refuse_new_doubts(case, now.cautions, made.cautions)
        *moved, placed = now.decided(context.today)
        records.save_cases([*moved, placed])
        entries = [
            context.entry(
                "moved to make room",
                f"{move_sentence(move)} For case {case.case_id}. {agreed(move.offer)}".strip(),
                case=other,
                room=other.where,
            )
            for other, move in zip(moved, now.moves, strict=True)
        ]
        records.note(
            *entries, _entry(context, schedule, "made room", seen, True, now.offer, agreed(now.offer))
        )
        return [placed, *moved]


def hold(context: Context, seen: Advice, reason: str) -> Case:
    """Hold a case for today. It is advised again on the next day, with the reason beside it."""
    with context.writing(Role.SCHEDULER, "hold a case") as records:
        reason = one_line(reason)
        if not 0 < len(reason) <= limits.MAX_REASON_LENGTH:
            raise InputError(f"Give a reason for the hold, in at most {limits.MAX_REASON_LENGTH} characters.")
        case = _still_waiting(context, records, [seen])[seen.case.key]
        held = case.with_decision(held_on=context.today, hold_reason=reason)
        records.save_cases([held])
        schedule = context.schedule(records, [])
        followed = seen.action != "place"
        records.note(_entry(context, schedule, "held", seen, followed, detail=reason))
        return held


def note_answer(context: Context, surgery: date, block: WeeklyBlock, gives_up: bool) -> DatedDecision:
    """Note that an owner keeps a block until its release day, or gives up all of it, on one date."""
    with context.writing(Role.SCHEDULER, "note an owner's answer") as records:
        hospital = scheduled_hospital(records)
        is_answered = not gives_up and hospital.owner_refused(surgery, block)
        if block not in hospital.blocks_on(surgery) or not block.has_owner or is_answered:
            raise Outdated(f"That block has changed since this list was shown. {_AGAIN}")
        detail = f"{block.owner}: {'given up' if gives_up else 'kept by its owner'}"
        entry = context.entry("noted an owner's answer", detail, surgery_date=surgery, room=block.room)
        answer: DatedDecision
        if gives_up:
            answer = BlockChange(surgery, block.room, "given up", block.start, block.end)
            records.put_dated(hospital.with_changes([answer]))
        else:
            answer = Ask(
                surgery, block.room, block.start, block.end, block.owner, "no", answered_on=context.today
            )
            records.put_dated(hospital.with_ask(answer))
        records.note(entry)
        return answer


def take_back_answer(context: Context, answer: DatedDecision) -> None:
    """Undo `note_answer`."""
    with context.writing(Role.SCHEDULER, "note an owner's answer") as records:
        hospital = scheduled_hospital(records)
        given_up = [change for change in hospital.changes if change.change == "given up"]
        if answer not in (*given_up, *hospital.asks):
            raise Outdated(f"That block has changed since this list was shown. {_AGAIN}")
        records.put_dated(hospital.without(answer))
        records.note(context.entry("undid an owner's answer", surgery_date=answer.date, room=answer.room))


def undo(context: Context, decided: Sequence[Case]) -> list[Case]:
    """Put accepted or held cases back on the queue. Moves that made room go with their case.

    Time that was taken in Find time had no request behind it, so its case is cancelled.
    """
    with context.writing(Role.SCHEDULER, "undo a decision") as records:
        stored = {case.key: case for case in records.cases_keyed(case.key for case in decided)}
        for seen in decided:
            case = stored.get(seen.key)
            if case and case.room and not case.is_to_move:
                raise Outdated(
                    f"Case {seen.case_id} is already keyed in, in {case.room}. "
                    "Change it in the scheduling system."
                )
            if not case or not any(_decision(case)) or _decision(case) != _decision(seen):
                raise Outdated(f"Case {seen.case_id} has changed since this list was shown. {_AGAIN}")
        plans = {
            (case.surgery_date, case.decision.made_room_for)
            for case in stored.values()
            if case.decision.made_room_for
        }
        for case in records.cases_on(day for day, _ in plans):
            if case.not_keyed_in and (case.surgery_date, case.decision.made_room_for) in plans:
                stored[case.key] = case
        for case in stored.values():
            if not case.old_place:
                records.mark_undone(case.key)
        taken = [case for case in stored.values() if case.is_taken_option and not case.old_place]
        records.revise_cases([(case, cancel(case, context.today)) for case in taken], context.today, BY_HAND)
        records.save_cases([case.undone() for case in stored.values() if case not in taken])
        records.note(
            *(context.entry("undid", case=case, room=case.decision.room) for case in stored.values())
        )
        return list(stored.values())


def still_on_offer(context: Context, records: Records, seen: Advice, offer: Offer) -> tuple[Case, Offer]:
    """The waiting case and a place that was advised for it, on any date, as they stand now."""
    case = _still_waiting(context, records, [seen])[seen.case.key]
    schedule = context.schedule(records, [case.surgery_date, offer.date])
    current = next(advice for advice in advise_date(schedule, case.surgery_date)[0] if advice.case == case)
    if current.asked:
        raise Outdated(f"{current.asked.ask.owner} has already been asked for case {case.case_id}. {_AGAIN}")
    if offer.date == case.surgery_date:
        return case, _advised_place(schedule.on(offer.date), case, seen, current)
    return case, _place_on_other_date(context, records, schedule, case, offer)


def _place_on_other_date(
    context: Context,
    records: Records,
    schedule: Schedule,
    case: Case,
    offer: Offer,
    agreed_dates: Sequence[date] = (),
) -> Offer:
    """The place on another of the case's dates, or on one that its office has agreed to, as it stands now."""
    now = schedule.on(offer.date).again(case, offer)
    if now and not now.offered:  # it may be on offer only once the earlier advice is taken
        worklist = make_worklist(context.schedule(records))
        is_advised = any(advice.case == case and offer in advice.other_dates for advice in worklist.advice)
        now = offer if is_advised or with_advice_taken(schedule, offer.date).best(case) == offer else None
    is_acceptable = offer.date in (*case.other_dates, *agreed_dates) and offer.date >= context.today
    if not (now and now.is_as_good_as(offer) and is_acceptable):
        raise Outdated(
            f"The time for case {case.case_id} on {short_date(offer.date)} has been given away or has "
            f"changed since this list was shown. {_AGAIN}"
        )
    return now


def _still_waiting(context: Context, records: Records, seen: Sequence[Advice]) -> dict[str, Case]:
    """The stored cases of this advice by key, if each still waits as it did when it was shown."""
    stored = {case.key: case for case in records.cases_keyed(advice.case.key for advice in seen)}
    for advice in seen:
        case = stored.get(advice.case.key)
        name = f"Case {advice.case.case_id}"
        if case and case.where:
            raise Outdated(f"{name} has already been placed in {case.where}. {_AGAIN}")
        if (
            not case
            or case.cancelled
            or case.surgery_date < context.today
            or _request(case) != _request(advice.case)
        ):
            raise Outdated(f"{name} has changed since this list was shown. {_AGAIN}")
    return stored


def _advised_place(offers: Offers, case: Case, seen: Advice, current: Advice) -> Offer:
    """The place that was advised, as it stands now. It must be free, on offer, and no less sure."""
    now = offers.again(case, seen.offer) if seen.offer and seen.room else None
    # A place may be on offer only once earlier advice is taken. It stands as long as it is still advised.
    is_advised = now is not None and (now.offered or _position(current) == _position(seen))
    if not (now and is_advised) or (now.ask and not seen.ask):
        raise Outdated(
            f"The time advised for case {case.case_id} has been given away or has changed since "
            f"this list was shown. {_AGAIN}"
        )
    _refuse_new_doubts(case, now.cautions, seen.cautions)
    return now


def _offer_in(schedule: Schedule, case: Case, seen: Offer) -> Offer:
    now = schedule.on(case.surgery_date).again(case, seen)
    # With less open, time that was free to give may now be the owner's last.
    if now is None or now.open_minutes < seen.open_minutes or (now.ask and not seen.ask):
        raise Outdated(
            f"Time in {seen.block.room} on {short_date(case.surgery_date)} has been given away since it was "
            f"shown. {_AGAIN}"
        )
    _refuse_new_doubts(case, now.cautions, seen.cautions)
    return now


def _refuse_new_doubts(case: Case, cautions: Cautions, seen: Cautions) -> None:
    if not are_known(cautions, seen):
        raise Outdated(f"The time for case {case.case_id} now rests on a doubt that was not shown. {_AGAIN}")


def _position(advice: Advice) -> tuple[WeeklyBlock, int | None] | None:
    return (advice.offer.block, advice.offer.start) if advice.offer and advice.room else None


def _entry(
    context: Context,
    schedule: Schedule,
    action: str,
    advice: Advice,
    followed: bool,
    taken: Offer | None = None,
    detail: str = "",
) -> Entry:
    """The audit trail's line for a decision, with the advice that stood beside the case."""
    return context.entry(
        action,
        detail,
        case=advice.case,
        room=taken.block.room if taken else "",
        start=taken.start if taken else None,
        advice=f"{headline(advice)} {explanation(advice, schedule)}",
        followed=followed,
    )


def _request(case: Case) -> tuple[object, ...]:
    """The facts of a waiting case on which its advice rests."""
    return (
        case.surgery_date,
        case.service,
        case.surgeons,
        case.site,
        case.minutes,
        case.unclear_status,
        case.origin.missing,
        case.decision.held_on,
    )


def _decision(case: Case) -> tuple[object, ...]:
    """What an undo would take back."""
    decision = case.decision
    return decision.room, decision.start, decision.held_on, decision.asked_date and case.surgery_date
