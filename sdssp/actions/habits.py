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
        stored = records.cases_between(first_date_learned_from(old, as_of))
        habits = learn_habits(old, in_list_order(stored), as_of)
        new = replace(old, habits=replace(habits, reviewed=True))
        records.put(new)
        restart_lists(records, new)
        records.note(context.entry("learned the habits"))
        return new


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
