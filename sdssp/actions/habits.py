"""The hospital's habits: learning them, and keeping the stored lists in step with them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date

from sdssp.actions.context import Context, scheduled_hospital
from sdssp.common.errors import InputError
from sdssp.common.holidays import was_busy
from sdssp.common.roles import Role
from sdssp.forecast.habits.learn import first_date_learned_from, learn_habits
from sdssp.hospital.case import Case
from sdssp.hospital.changes.room_changes import renamed_rooms
from sdssp.hospital.habits import Habits
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports
from sdssp.intake.lists import in_list_order, with_list_starts
from sdssp.store.records import Records


def learn_again(context: Context) -> Hospital:
    """Learn the habits afresh from the stored cases. What a person has entered stays."""
    with context.writing(Role.ADMINISTRATOR, "change the set-up") as records:
        old, as_of = scheduled_hospital(records), records.get(Imports).as_of
        if not as_of:
            raise InputError("There are no cases to learn from yet. Import an export first.")
        new = replace(old, habits=replace(_from_stored_cases(records, old, as_of), reviewed=True))
        records.put(new)
        restart_lists(records, new)
        records.note(context.entry("learned the habits"))
        return new


def mark_reviewed(context: Context, holidays: Iterable[date] = ()) -> None:
    """Note that a person has looked over what was learned, and which of the closed dates are holidays."""
    with context.writing(Role.ADMINISTRATOR, "change the set-up") as records:
        hospital = scheduled_hospital(records)
        if not hospital.habits.reviewed:
            added = sorted(set(holidays) - set(hospital.holidays))
            days_off = tuple(sorted([*hospital.holidays, *added]))
            records.put(replace(hospital, habits=replace(hospital.habits, reviewed=True), holidays=days_off))
            detail = f"Holidays: {', '.join(map(str, added))}" if added else ""
            records.note(context.entry("confirmed the habits", detail))


def read_busy_holidays(context: Context) -> list[date]:
    """The holidays on which the rooms were busy, or are well booked."""
    with context.reading(Role.VIEWER, "see the set-up") as records:
        holidays = records.get(Hospital).holidays
        cases = records.count_by_date(date.min) if holidays else {}
    return [day for day in holidays if day in cases and was_busy(day, cases)]


def with_habits_if_due(
    records: Records, hospital: Hospital, stored: Mapping[str, Case], exported: list[Case], as_of: date
) -> Hospital:
    """The hospital with its habits, learned now if they never were, or if the export doubles the history.

    `stored` has at least the stored cases with the export's keys.
    """
    habits, first = hospital.habits, first_date_learned_from(hospital, as_of)
    if habits.learned_on:
        if len(exported) <= habits.cases:
            return hospital
        new = sum(first <= case.surgery_date and case.key not in stored for case in exported)
        if new <= habits.cases:
            return hospital
    keys = {case.key for case in exported}
    others = [case for case in records.cases_between(first) if case.key not in keys]
    return replace(hospital, habits=learn_habits(hospital, [*exported, *in_list_order(others)], as_of))


def with_habits_carried_over(records: Records, old: Hospital, new: Hospital) -> Hospital:
    """The changed set-up, with its habits learned again if the change has made them void.

    Habits are known by the names of rooms and sites. The cases must have their rooms' new names already.
    """
    rooms = renamed_rooms(old, new)
    now = {room: rooms.get(room, room) for room in old.rooms if rooms.get(room, room) in new.room_set}
    sites = {old.site_of(was): new.site_of(room) for was, room in now.items()}
    has_moved = any(old.site_of(was) != new.site_of(room) for was, room in now.items())
    if not (rooms or has_moved or old.vocabulary.includes_turnover != new.vocabulary.includes_turnover):
        return new
    entered = []
    for habit in new.habits.entered:
        site, room = habit.scope.site, habit.scope.room
        site = sites.get(site, site) if site and site not in new.sites else site
        entered.append(replace(habit, scope=habit.scope._replace(site=site, room=rooms.get(room, room))))
    new = replace(new, habits=replace(new.habits, entered=tuple(entered)))
    as_of = records.get(Imports).as_of
    return replace(new, habits=_from_stored_cases(records, new, as_of)) if as_of else new


def _from_stored_cases(records: Records, hospital: Hospital, as_of: date) -> Habits:
    stored = records.cases_between(first_date_learned_from(hospital, as_of))
    return learn_habits(hospital, in_list_order(stored), as_of)


def restart_lists(records: Records, hospital: Hospital, dates: Iterable[date] | None = None) -> None:
    """Work out again when each case of a list starts: on these dates, or else on all."""
    if dates is not None:
        stored = records.cases_on(dates)
    elif any(map(hospital.repeats_starts, hospital.rooms)):
        stored = records.cases_between()
    else:
        stored = records.cases_on_dates_with_lists()
    before = in_list_order(stored)
    after = with_list_starts(hospital, before)
    records.save_cases([new for old, new in zip(before, after, strict=True) if new is not old])
