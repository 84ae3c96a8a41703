"""What a file leaves in doubt, as questions on the page."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from zoneinfo import available_timezones

import streamlit as st

from sdssp.common.errors import InputError, Question
from sdssp.forecast.history.loading import layout_of
from sdssp.forecast.history.records import Layout
from sdssp.intake.export.log import CaseLog
from sdssp.intake.export.status.status_words import in_words
from sdssp.reports.shared.words import count
from sdssp.reports.today.imports import match_sentence
from sdssp.ui.shared.show import plain, show_error
from sdssp.ui.shared.upload.state import Upload

_STATUSES_ASKED = 8  # at a time
_MEANS = {"booked_values": "Not cancelled", "cancelled_values": "Cancelled"}


def ask(question: Question, key: str) -> str | None:
    """Ask a question. Returns the answer, once one is given."""
    st.info(plain(question.for_page))
    key = f"{key}/{question.setting}"
    if question.setting == "zone":
        return zone_input(None, key)
    return st.radio(
        "Your answer",
        list(question.choices),
        index=None,
        format_func=lambda value: plain(question.choices[value]),
        key=key,
        label_visibility="collapsed",
    )


def zone_input(zone: str | None, key: str) -> str | None:
    """Show the box for the hospital's time zone, and return what it holds."""
    zones = sorted({*(name for name in available_timezones() if "/" in name), "UTC", *filter(None, [zone])})
    st.session_state.setdefault(key, zone)  # with a default of its own, the box could not be cleared
    return st.selectbox(
        "The hospital's time zone",
        zones,
        None,
        key=key,
        persist_state="session",
        placeholder="Not set: times count as written",
        help="Needed only if the export's times are in UTC.",
        width=320,
    )


def show_match(upload: Upload) -> None:
    """Show which columns are matched."""
    with suppress(InputError):
        st.caption(plain(match_sentence(layout_of(upload.file())[1])))


@contextmanager
def questions_asked(upload: Upload | None) -> Iterator[None]:
    """Ask the question that stops the block, or show its error."""
    try:
        yield
    except Question as question:
        if upload:
            _answer(upload, question)
        else:
            show_error(question)
    except InputError as error:
        show_error(error)


def open_questions(upload: Upload) -> None:
    """Ask the questions on which the safer reading holds until they are answered."""
    if layout_of(upload.file())[0] is Layout.CASE_LOG:
        for question in upload.log().questions:
            _answer(upload, question)
        _ask_statuses(upload, upload.log())


def _answer(upload: Upload, question: Question) -> None:
    setting = question.setting
    reply = ask(question, upload.key("question"))
    if reply is None:
        return
    if setting == "case_id":
        upload.answer(columns=upload.given.columns | {setting: reply})
    elif setting.endswith("_value"):
        upload.answer(**{f"{setting}s": (reply,)})
    else:
        upload.answer(**{setting: reply})


def _ask_statuses(upload: Upload, log: CaseLog) -> None:
    if not log.unclear:
        return
    st.info(
        "Are these cases cancelled? Until you say, they count as demand, booked ones keep their time, and "
        "waiting ones are held."
    )
    with st.container(horizontal=True, gap="large"):
        for status, cases in list(log.unclear.items())[:_STATUSES_ASKED]:
            heading = log.statuses[status]
            label = in_words(status) if log.is_description(status) else f'{heading} "{status}"'
            label = plain(f"{label} ({count(cases, 'case')})")
            key = upload.key(f"status/{status}")
            means = st.radio(label, list(_MEANS), None, _MEANS.__getitem__, key, horizontal=True)
            if means:
                upload.answer(**{means: (*getattr(upload.given, means), status)})
