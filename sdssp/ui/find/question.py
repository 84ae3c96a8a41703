"""The row of inputs that says what the caller wants."""

from collections.abc import Iterable
from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.finding import TimeWanted, read_callers, read_usual_cases
from sdssp.common import limits
from sdssp.common.names import name_key
from sdssp.common.roles import Role
from sdssp.forecast.usual_cases import UsualCase
from sdssp.hospital.correspondence.offices import Office
from sdssp.hospital.hospital import Hospital
from sdssp.reports.shared.lengths import usual_length
from sdssp.ui.find.link import TEXTS, is_new_link, read_link, write_link
from sdssp.ui.shared.inputs import Widget, bound
from sdssp.ui.shared.show import plain
from sdssp.ui.shared.site import chosen_site
from sdssp.ui.today.paging import turn_to

ASKED, PAGE = "today/asked", "today/option_page"
SERVICE, ANY, USUAL = " (service)", "Any", "The usual"


def ask_question(context: Context, hospital: Hospital) -> TimeWanted | None:
    """Draw the inputs, and give their search. None until a surgeon or a service is chosen."""
    if is_new_link() or ASKED not in st.session_state:
        st.session_state[ASKED] = read_link(context.today)
    asked = st.session_state[ASKED]
    if not context.person.may(Role.VIEWER):
        _keep_to_own(asked, context.office(hospital))
    surgeon, service = asked.get("surgeon", ""), asked.get("service", "")
    usual_cases = read_usual_cases(context, surgeon, service) if surgeon or service else []
    usual = {usual_case.procedure: usual_case for usual_case in usual_cases}

    # What a link leaves out comes from its procedure, as if that had been chosen here.
    asked["procedure"] = _spelled(asked.get("procedure", ""), usual)
    usual_case = usual.get(asked["procedure"])
    asked.setdefault("minutes", usual_case.to_book if usual_case else limits.DEFAULT_CASE_MINUTES)
    asked.setdefault("needs", list(usual_case.needs) if usual_case else [])

    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        _caller_input(context, surgeon, service)
        _case_inputs(hospital, usual)
        years = {"min_value": date(limits.FIRST_YEAR, 1, 1), "max_value": date(limits.LAST_YEAR, 12, 31)}
        _input(st.date_input, "From", "from", **years, format="YYYY-MM-DD", width=130)
        _input(st.date_input, "To", "to", **years, format="YYYY-MM-DD", width=130)
        _priority_input(hospital)
        _site_input(hospital)
    if not (surgeon or service):
        return None
    if usual_case:
        st.caption(usual_length(usual_case))
    elif asked["procedure"]:
        st.warning(
            plain(
                f'{surgeon or service} has too few past cases of "{asked["procedure"]}" to suggest '
                "its minutes and equipment. Check both."
            )
        )
    write_link(asked, context.is_demo)
    texts: dict[str, Any] = {name: asked.get(name, "") for name in TEXTS}
    return TimeWanted(
        asked["minutes"], needs=tuple(asked["needs"]), first=asked["from"], last=asked["to"], **texts
    )


def _keep_to_own(asked: dict[str, Any], office: Office) -> None:
    """An office's search starts with its first surgeon, and so does one that a link made for another's."""
    if not office.books_for(asked.get("surgeon", ""), asked.get("service", "")):
        surgeon = next(iter(office.surgeons), "")
        asked.update(
            surgeon=surgeon, service="" if surgeon else next(iter(office.services), ""), procedure=""
        )


def _caller_input(context: Context, surgeon: str, service: str) -> None:
    def choose(who: str | None) -> None:
        if who and who.endswith(SERVICE):
            _change(surgeon="", service=who.removesuffix(SERVICE), procedure="")
        else:
            _change(surgeon=who or "", service="", procedure="")

    surgeons, services = read_callers(context)
    who = _spelled(surgeon, surgeons)
    if service and not surgeon:
        who = _spelled(service, services) + SERVICE
    callers = _with([*surgeons, *(name + SERVICE for name in services)], who)
    bound(st.selectbox, "Surgeon or service", who or None, choose, options=callers, index=None, width=200)


def _case_inputs(hospital: Hospital, usual: dict[str, UsualCase]) -> None:
    def choose_procedure(name: str) -> None:
        _change(procedure="" if name == ANY else name)
        if name in usual:
            _change(minutes=usual[name].to_book, needs=list(usual[name].needs))

    asked = st.session_state[ASKED]
    turnover = "with" if hospital.vocabulary.includes_turnover else "without"
    lengths = {"min_value": 1, "max_value": limits.MAX_CASE_MINUTES, "step": 15}
    _input(st.number_input, "Minutes", "minutes", **lengths, help=f"Counted {turnover} turnover.", width=140)
    if usual or asked["procedure"]:
        options = _with([ANY, *usual], asked["procedure"])
        bound(
            st.selectbox, "Procedure", asked["procedure"] or ANY, choose_procedure, options=options, width=200
        )
    features = _with(hospital.features, *asked["needs"])
    if features:
        _input(st.multiselect, "Equipment", "needs", options=features, placeholder="None", width=140)


def _priority_input(hospital: Hospital) -> None:
    priority, known = st.session_state[ASKED].get("priority", ""), hospital.vocabulary.priorities
    if priority or len(known) > 1:
        bound(
            st.selectbox,
            "Priority",
            priority or ANY,
            lambda new: _change(priority="" if new == ANY else new),
            options=_with([ANY, *known], priority),
            help="With a priority, the time advised for waiting cases of a higher one counts as taken.",
            width=110,
        )


def _site_input(hospital: Hospital) -> None:
    """A search starts at the site to which the other pages are narrowed, unless it comes from a link."""
    asked = st.session_state[ASKED]
    at_first = "" if asked.get("surgeon") or asked.get("service") else chosen_site(hospital)
    site = asked["site"] = hospital.site_named(asked.get("site", at_first))
    if site or hospital.sites:
        bound(
            st.selectbox,
            "Site",
            site or USUAL,
            lambda new: _change(site="" if new == USUAL else new),
            options=_with([USUAL, *hospital.sites], site),
            help="The usual one is where the surgeon has done the procedure, or else has operated.",
            key="search site",
            width=140,
        )


def _input(widget: Widget, label: str, name: str, **options: Any) -> None:
    """An input for one part of the search."""
    bound(widget, label, st.session_state[ASKED][name], partial(_store, name), key=name, **options)


def _store(name: str, value: object) -> None:
    if value is not None:  # a number or a date that is cleared keeps its last value
        _change(**{name: value})


def _change(**changes: object) -> None:
    if ASKED in st.session_state:  # leaving the demo forgets the search, and may come with an edit of it
        st.session_state[ASKED].update(changes)
    turn_to(PAGE, 0)


def _spelled(name: str, known: Iterable[str]) -> str:
    """The name as this hospital writes it, if it is known."""
    return next((spelling for spelling in known if name_key(spelling) == name_key(name)), name)


def _with(options: Iterable[str], *chosen: str) -> list[str]:
    """The options, and whatever else a link has chosen."""
    return list(dict.fromkeys(filter(None, [*options, *chosen])))
