"""Sending the week's reminders: all in one click by mail, or one owner's by hand."""

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.offices.sending import read_reminded, send_reminders
from sdssp.advice.reminders import Outlook
from sdssp.common.clock import short_date
from sdssp.reports.offices.asks import mail_trouble
from sdssp.reports.offices.mails import as_text, mailto, reminder_mail
from sdssp.reports.shared.words import count, some
from sdssp.reports.today.reminders import reminder_message
from sdssp.ui.shared.context import act
from sdssp.ui.shared.show import plain, show_warnings


def show_sending(context: Context, outlooks: list[Outlook], is_one_owner: bool) -> None:
    """The buttons that send these reminders, and who has had this week's."""
    hospital, reminded, mails = read_reminded(context)
    owners = list(dict.fromkeys(outlook.owner for outlook in outlooks))
    due = [owner for owner in owners if owner not in reminded]
    mailed = [owner for owner in due if context.has_mail and hospital.directory.addresses_of(owner)]
    by_hand = [owner for owner in due if owner not in mailed]
    if is_one_owner:
        is_shown = context.is_demo and owners[0] in mails
        text = as_text(mails[owners[0]]) if is_shown else reminder_message(outlooks)
        st.code(text, language=None, wrap_lines=True)
    with st.container(horizontal=True, vertical_alignment="center"):
        if mailed:
            label = f"Send this week's reminders to {count(len(mailed), 'owner')}"
            st.button(label, "today/remind", type="primary", on_click=act, args=(_send, mailed, True))
        if by_hand and is_one_owner:
            link = mailto(reminder_mail(outlooks, [], hospital, context.today))
            st.link_button("Write the mail", link, icon=":material/mail:")
            st.button("Mark as sent", "today/reminded_by_hand", on_click=act, args=(_send, by_hand, False))
        elif by_hand and context.has_mail:
            st.caption(plain(f"No address for {some(by_hand, 5)}: choose each to write by hand."))
        done = [owner for owner in owners if owner in reminded]
        if done:
            latest = short_date(max(reminded[owner] for owner in done))
            st.caption(plain(f"Reminded this week, last on {latest}: {some(done, 5)}."))
    troubles = {owner: mail_trouble(mails.get(owner)) for owner in owners}
    for trouble in dict.fromkeys(filter(None, troubles.values())):
        show_warnings([f"{some([owner for owner in owners if troubles[owner] == trouble])}: {trouble}"])


def _send(context: Context, owners: list[str], by_mail: bool) -> str:
    done = f"Reminded {some(send_reminders(context, owners, by_mail), 5)}."
    return f"{done} The demo sends no mail: choose an owner to see it." if context.is_demo else done
