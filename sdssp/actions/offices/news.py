"""What offices are told of a change that someone else made. It is stored in that change's transaction."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

from sdssp.actions.offices.outbox import post
from sdssp.advice.worklist import advise_date
from sdssp.hospital.correspondence.mail import Mail
from sdssp.hospital.correspondence.offices import Want
from sdssp.hospital.hospital import Hospital
from sdssp.reports.offices.mails import answer_mail, opening_mail
from sdssp.store import wants
from sdssp.store.records import Records

if TYPE_CHECKING:
    from sdssp.actions.context import Context


def tell(context: "Context", records: Records, mail: Mail) -> None:
    """Post a mail, if mail is set up and it has an address. The demo's is only for showing."""
    if mail.to and context.has_mail:
        post(records, replace(mail, state="sent") if context.is_demo else mail)


def tell_of_changes(context: "Context", records: Records, since: int) -> None:
    """Follow up all that the audit trail has after this entry."""
    dates = records.dates_noted_after(since)
    if not dates:
        return
    hospital = records.get(Hospital)
    if hospital.contacts and hospital.blocks:
        _tell_of_openings(context, records, None if None in dates else set(filter(None, dates)))
        _tell_of_cancelled_requests(context, records, hospital)


def _tell_of_openings(context: "Context", records: Records, changed: Collection[date] | None) -> None:
    """Note the cases with no room, and tell of those that now have one. None stands for all dates."""
    old = wants.stored(records)
    coming = [want for want in old.values() if want.date >= context.today]
    dates = None if changed is None else {*changed, *(want.date for want in coming if not want.opened_on)}
    schedule = context.schedule(records, dates)
    new = {want.case_key: want for want in coming if want.opened_on}
    for day, cases in schedule.cases.items():
        if dates is not None and day not in dates:
            continue
        with_office = [
            case
            for case in cases
            if (case.is_waiting or case.key in old) and schedule.hospital.directory.addresses_for(case)
        ]
        if not with_office:
            continue
        advice = {advised.case.key: advised for advised in advise_date(schedule, day)[0]}
        for case in with_office:
            advised, want = advice.get(case.key), old.get(case.key)
            if advised and advised.action == "no_room":
                new[case.key] = Want(case.key, day)
            elif case.cancelled or not want or want.date != day:
                new.pop(case.key, None)
            elif not want.opened_on and (case.where or (advised and advised.is_sure_place)):
                new[case.key] = want._replace(opened_on=context.today)
                tell(context, records, opening_mail(case, schedule.hospital))
            else:
                new[case.key] = want
    if new != old:
        wants.replace_all(records, new.values())


def _tell_of_cancelled_requests(context: "Context", records: Records, hospital: Hospital) -> None:
    accepted = {
        ask.case_key: ask
        for ask in hospital.asks
        if ask.requester and ask.case_key and ask.date >= context.today
    }
    for case in records.cases_keyed(accepted):
        if case.cancelled:
            tell(context, records, answer_mail(accepted[case.key], case, context.today, is_taken_back=True))
