"""Adding, changing or cancelling a case by hand."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sdssp.actions import cases
from sdssp.actions.finding import read_usual_cases
from sdssp.actions.lengths import read_expected
from sdssp.actions.setup import read_setup
from sdssp.common import limits
from sdssp.common.clock import DAY_MINUTES, clock, long_date
from sdssp.common.errors import InputError
from sdssp.common.names import in_natural_order, name_key
from sdssp.hospital.case import NO_SERVICE, Case
from sdssp.hospital.hospital import Hospital
from sdssp.reports.shared.lengths import likely_length, usual_length
from sdssp.reports.today.case_changes import story
from sdssp.ui.shared.context import current_context, say
from sdssp.ui.shared.memory import lasting_now
from sdssp.ui.shared.show import errors_shown, plain

ON_THE_QUEUE, NONE = "None yet: on the queue", "None"
USUAL_SITE = "Where the surgeon does it"
OTHER_DATES_AHEAD = 183  # days
WARNED = "today/warned"  # the form, its warnings, and whether they came from reinstating
_UNSENT = "today/unsent"  # the case in the open form and what is typed there, which a reload keeps
_OPENED = "today/forms_opened"  # counts them in this session, and so is missing after a reload


def add_case() -> None:
    """Open the form for a new case."""
    start_form()
    _add()


def change_case(case: Case | None = None) -> None:
    """Open the form for this case, or for one whose id is yet to be typed."""
    start_form()
    st.session_state["today/found"] = case
    _find_and_change(case.case_id if case else "")


def start_form() -> None:
    """Let the next form start from its case, with nothing typed and no warning."""
    st.session_state.pop(WARNED, None)
    st.session_state[_OPENED] = st.session_state.get(_OPENED, 0) + 1


def reopen_unsent() -> None:
    """After a reload, open the form that was being filled in. Any other run of the page has closed it."""
    unsent = st.session_state.get(_UNSENT) if _OPENED not in st.session_state else None
    st.session_state.setdefault(_OPENED, 0)
    _forget_unsent()
    if not unsent:
        return
    old, typed = unsent
    for name, value in typed.items():
        st.session_state[f"{_form_key(old)}/{name}"] = value
    if old:
        st.session_state["today/found"] = old
        _find_and_change(old.case_id)
    else:
        _add()


def _forget_unsent() -> None:
    lasting_now(_UNSENT, None)


def _form_key(old: Case | None) -> str:
    return f"today/case/{st.session_state.get(_OPENED, 0)}/{old.key if old else 'new'}"


@st.dialog("Add a case", width="medium", on_dismiss=_forget_unsent)
def _add() -> None:
    with errors_shown():
        case_form(None)


@st.dialog("Change or cancel a case", width="medium", on_dismiss=_forget_unsent)
def _find_and_change(case_id: str) -> None:
    case_id = case_id or st.text_input("Id of the case", placeholder="Type it, and press Enter")
    with errors_shown():
        # Remembered while the form is open, so that saving notices another person's change.
        found = st.session_state.get("today/found")
        if not found or found.case_id != case_id.strip():
            found = st.session_state["today/found"] = cases.find_case(current_context(), case_id)
        if found:
            case_form(found)
        elif case_id:
            st.info(plain(f"There is no case {case_id}. Check the id, or add the case."))


def case_form(old: Case | None) -> None:
    """Show a case's fields, and save them on a click. `old` is None for a new case."""
    context = current_context()
    hospital = read_setup(context)
    case = old or Case("", hospital.date_of(-1, context.today), "", limits.DEFAULT_CASE_MINUTES)
    key = _form_key(old)
    if old:
        st.caption(plain(story(cases.read_story(context, old))))
    if old and old.origin.by_hand and not old.cancelled:
        _match_form(old, key)
    typed = _fields(hospital, case, context.today, key, is_new=old is None)
    lasting_now(_UNSENT, (old, typed))
    if old and not old.origin.by_hand:
        st.caption("Change it in the scheduling system too: its next export has the last word.")
    notice, buttons = st.container(), st.container(horizontal=True)
    save = buttons.button("Save the case", type="primary")
    flip = old and buttons.button("Reinstate the case" if case.cancelled else "Cancel the case")
    form, warnings, was_flip = st.session_state.pop(WARNED, ("", [], False))
    insist = form == key and st.session_state.get(f"{key}/anyway")
    if not (save or flip or insist):
        return
    flip = was_flip if insist else flip
    try:
        facts = case._replace(cancelled=not case.cancelled) if flip else _facts(case, typed)
        despite = warnings if insist else []
        saved = (
            cases.change_case(context, old, facts, despite)
            if old
            else cases.add_case(context, facts, despite)
        )
    except cases.NeedsOverride as warned:
        st.session_state[WARNED] = key, warned.warnings, flip
        notice.warning(plain("\n".join(["Not saved yet.", *warned.warnings])))
        buttons.button("Save it anyway", key=f"{key}/anyway")
    except InputError as error:
        notice.error(plain(error.for_page))
    else:
        state = ("cancelled" if saved.cancelled else "reinstated") if flip else "saved"
        back = " It is back on the queue." if case.where and saved.is_waiting else ""
        say(f"Case {saved.case_id} is {state}.{back}")
        st.rerun()


def _match_form(case: Case, key: str) -> None:
    with st.expander("It is in the export under another id"), st.form(f"{key}/match", border=False):
        real_id = st.text_input("Its id in the export")
        if not st.form_submit_button("They are one case"):
            return
        with errors_shown():
            real = cases.match_case(current_context(), case, real_id)
            say(f"Case {case.case_id} is dropped, and case {real.case_id} stands for it.")
            st.rerun()


def _fields(hospital: Hospital, case: Case, today: date, key: str, is_new: bool) -> dict[str, Any]:
    """What is typed, by the name of its fact. An st.form would keep it from the server until saved."""
    surgeons = [surgeon.code for surgeon in hospital.surgeons]
    others = {name for surgeon in hospital.surgeons for name in (surgeon.code, surgeon.group)}
    services = [*(surgeon.service for surgeon in hospital.surgeons), *(set(hospital.owners) - others)]
    features = list(hospital.features)
    turnover = "with" if hospital.vocabulary.includes_turnover else "without"
    unlisted: dict[str, Any] = {"accept_new_options": True}
    coming = (today + timedelta(days) for days in range(OTHER_DATES_AHEAD))
    dates = sorted({*(day for day in coming if hospital.blocks_on(day)), *case.other_dates})
    above, length_line, below = _cells(4), st.empty(), _cells(2)
    cells = iter([*above, *below])
    typed: dict[str, Any] = {}

    def field(name: str, widget: Callable[..., Any], *arguments: Any, **options: Any) -> None:
        with next(cells, None) or st.container():
            typed[name] = widget(*arguments, key=f"{key}/{name}", **options)

    never_a_name = "As in the scheduling system. Never a patient's name."
    field(
        "case_id", st.text_input, "Case id", case.case_id, disabled=not is_new, help=never_a_name, live=True
    )
    field("surgery_date", st.date_input, "Surgery date", case.surgery_date, format="YYYY-MM-DD")
    field("surgeon", st.selectbox, "Surgeon code", **_choice(surgeons, case.surgeon, NONE), **unlisted)
    known = _sorted([*surgeons, *case.other_surgeons])
    field(
        "other_surgeons",
        st.multiselect,
        "Other surgeons",
        known,
        case.other_surgeons,
        placeholder=NONE,
        **unlisted,
    )
    field("service", st.selectbox, "Service", **_choice(_sorted(services), case.service, ""), **unlisted)
    field("procedure", st.text_input, "Procedure", case.procedure, live=True)
    equipment = _sorted([*features, *case.needs])
    field("needs", st.multiselect, "Equipment", equipment, case.needs, placeholder=NONE, **unlisted)
    minutes = f"Minutes, {turnover} turnover"
    field("minutes", st.number_input, minutes, 1, limits.MAX_CASE_MINUTES, case.minutes, 15)
    priorities = _choice(hospital.vocabulary.priorities, case.priority, NONE)
    field("priority", st.selectbox, "Priority", **priorities)
    if hospital.sites:
        site = hospital.site_of(case.room) or hospital.site_named(case.site)
        field("site", st.selectbox, "Site", **_choice(hospital.sites, site, USUAL_SITE))
    field("room", st.selectbox, "Booked in room", **_choice(hospital.rooms, case.room, ON_THE_QUEUE))
    start = "" if case.start is None else clock(case.start)
    field("start", st.text_input, "Start time", start, placeholder="07:30", live=True)
    field(
        "other_dates",
        st.multiselect,
        "Other acceptable dates",
        dates,
        case.other_dates,
        format_func=long_date,
        placeholder=NONE,
        help="If the case is held or has no room, the worklist offers the first of these that works.",
    )
    length = _length_sentence(case, typed)
    if length:
        length_line.caption(length)
    return typed


def _cells(lines: int) -> list[DeltaGenerator]:
    """Places for two fields to a line."""
    cells: list[DeltaGenerator] = []
    for _ in range(lines):
        cells += st.columns(2)
    return cells


def _length_sentence(case: Case, typed: dict[str, Any]) -> str:
    """What the typed procedure is usually booked for and takes, or else what this booking should take."""
    surgeon = "" if typed["surgeon"] == NONE else typed["surgeon"] or ""
    service, procedure, minutes = typed["service"] or NO_SERVICE, typed["procedure"], typed["minutes"]
    if not (surgeon or procedure):
        return ""
    context = current_context()
    for usual in read_usual_cases(context, surgeon, service) if procedure else ():
        if name_key(usual.procedure) == name_key(procedure):
            return usual_length(usual)
    expected = read_expected(
        context, case._replace(surgeon=surgeon, service=service, procedure=procedure, minutes=minutes)
    )
    return likely_length(minutes, expected) if expected else ""


def _facts(case: Case, typed: dict[str, Any]) -> Case:
    if typed["surgery_date"] is None:
        raise InputError("The surgery date is empty. Choose one.")
    chosen = {
        name: typed[name] for name in ("surgeon", "service", "priority", "room", "site") if name in typed
    }
    typed = typed | {
        name: "" if value in (None, NONE, ON_THE_QUEUE, USUAL_SITE) else value
        for name, value in chosen.items()
    }
    start = _start(typed["start"].strip()) if typed["room"] and typed["start"].strip() else None
    typed |= {name: tuple(typed[name]) for name in ("needs", "other_dates", "other_surgeons")}
    typed["start"] = start
    return case._replace(**typed)


def _start(text: str) -> int:
    from sdssp.tables.times import parse_time  # it loads pandas

    if not (minutes := parse_time(text)) < DAY_MINUTES:
        raise InputError(f'The start time "{text[:20]}" is not a time of day. Write it like 07:30.')
    return int(minutes)


def _choice(known: Iterable[str], current: str, none: str) -> dict[str, Any]:
    """A select box cannot be emptied, so having nothing is an option, labelled `none`."""
    options = list(dict.fromkeys(filter(None, [none, *known, current])))
    return {"options": options, "index": options.index(current or none) if current or none else None}


def _sorted(names: Iterable[str]) -> list[str]:
    return sorted(set(names), key=in_natural_order)
