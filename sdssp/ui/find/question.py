"""What the caller asks. It is kept in the session and in the page's address, so that a search is a link."""

from datetime import date, timedelta
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from sdssp.actions.context import Context
from sdssp.actions.finding import TimeWanted, read_callers, read_usual_cases
from sdssp.common import limits
from sdssp.common.names import name_key
from sdssp.hospital.hospital import Hospital
from sdssp.reports.shared.words import count, duration
from sdssp.ui.shared.inputs import bound
from sdssp.ui.shared.show import plain
from sdssp.ui.today.paging import turn_to

ASKED, ADDRESS, PAGE = "today/asked", "today/asked_address", "today/option_page"
SERVICE, ANY = " (service)", "Any"
_READERS: dict[str, Any] = {"minutes": int, "from": date.fromisoformat, "to": date.fromisoformat}
_TEXTS = ("surgeon", "service", "procedure", "priority")


def ask_question(context: Context, hospital: Hospital) -> TimeWanted | None:
    asked = _asked(context.today)
    surgeon, service = asked.get("surgeon", ""), asked.get("service", "")
    usual = (
        {usual_case.procedure: usual_case for usual_case in read_usual_cases(context, surgeon, service)}
        if surgeon or service
        else {}
    )
    surgeons, services = read_callers(context)

    def change(**changes: Any) -> None:
        asked.update(changes)
        turn_to(PAGE, 0)

    def choose_who(who: str | None) -> None:
        name = (who or "").removesuffix(SERVICE)
        change(surgeon=name if name == who else "", service="" if name == who else name, procedure="")

    def choose_procedure(name: str) -> None:
        change(procedure="" if name == ANY else name)
        if name in usual:
            change(minutes=usual[name].minutes, needs=list(usual[name].needs))

    def field(widget: Any, label: str, name: str, **options: Any) -> None:
        # A number or a date that is cleared keeps its last value.
        bound(
            widget,
            label,
            asked[name],
            lambda new: change(**{name: asked[name] if new is None else new}),
            key=name,
            **options,
        )

    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        who = _spelled(surgeon, surgeons) or (service and _spelled(service, services) + SERVICE)
        callers = _with([*surgeons, *(name + SERVICE for name in services)], who)
        bound(
            st.selectbox,
            "Surgeon or service",
            who or None,
            choose_who,
            options=callers,
            index=None,
            width=200,
        )
        turnover = "with" if hospital.export.includes_turnover else "without"
        lengths = {"min_value": 1, "max_value": limits.MAX_CASE_MINUTES, "step": 15}
        field(
            st.number_input, "Minutes", "minutes", **lengths, help=f"Counted {turnover} turnover.", width=140
        )
        procedure = asked.get("procedure") or ANY
        if usual or procedure != ANY:
            options = _with([ANY, *usual], procedure)
            bound(st.selectbox, "Procedure", procedure, choose_procedure, options=options, width=200)
        if features := _with(list(hospital.features), *asked["needs"]):
            field(st.multiselect, "Equipment", "needs", options=features, placeholder="None", width=140)
        years = {"min_value": date(limits.FIRST_YEAR, 1, 1), "max_value": date(limits.LAST_YEAR, 12, 31)}
        field(st.date_input, "From", "from", **years, format="YYYY-MM-DD", width=130)
        field(st.date_input, "To", "to", **years, format="YYYY-MM-DD", width=130)
        if len(hospital.export.priorities) > 1 or asked.get("priority"):
            bound(
                st.selectbox,
                "Priority",
                asked.get("priority") or ANY,
                lambda new: change(priority="" if new == ANY else new),
                options=_with([ANY, *hospital.export.priorities], asked.get("priority", "")),
                help="With a priority, the time advised for waiting cases of a higher one counts as taken.",
                width=110,
            )
    if usual_case := usual.get(procedure):
        st.caption(
            plain(
                f"Usually booked for {duration(usual_case.minutes)}: "
                f"the median of {count(usual_case.cases, 'past case')}."
            )
        )
    if not (surgeon or service):
        return None
    address = {
        name: list(map(str, value if name == "needs" else [value])) for name, value in asked.items() if value
    }
    st.session_state[ADDRESS] = address
    if address != _address():
        st.query_params.from_dict(address)
    texts: dict[str, Any] = {name: asked.get(name, "") for name in _TEXTS}
    return TimeWanted(
        asked["minutes"], needs=tuple(asked["needs"]), first=asked["from"], last=asked["to"], **texts
    )


def link() -> str:
    return f"{st.context.url or ''}?{urlencode(st.session_state[ADDRESS], doseq=True)}"


def _asked(today: date) -> dict[str, Any]:
    """An address that this page did not write itself is a link, and replaces what was asked."""
    address = _address()
    is_link = bool(address) and address != st.session_state.get(ADDRESS)
    if is_link or ASKED not in st.session_state:
        first = today + timedelta(1)
        usual = {"minutes": limits.DEFAULT_CASE_MINUTES, "from": first, "to": first + timedelta(20)}
        st.session_state[ASKED] = {**usual, "needs": [], **_read(address)}
        st.session_state[ADDRESS] = address
    asked: dict[str, Any] = st.session_state[ASKED]
    return asked


def _address() -> dict[str, list[str]]:
    return {
        name: st.query_params.get_all(name)
        for name in st.query_params
        if name in (*_READERS, *_TEXTS, "needs")
    }


def _read(address: dict[str, list[str]]) -> dict[str, Any]:
    asked: dict[str, Any] = {name: address[name][-1] for name in _TEXTS if name in address}
    asked["needs"] = list(dict.fromkeys(filter(None, address.get("needs", ()))))
    for name in _READERS.keys() & address:
        try:
            value = _READERS[name](address[name][-1])
        except ValueError:
            value = None
        if value and (
            1 <= value <= limits.MAX_CASE_MINUTES
            if name == "minutes"
            else limits.FIRST_YEAR <= value.year <= limits.LAST_YEAR
        ):
            asked[name] = value
        else:
            st.warning(f'The link\'s "{name}" cannot be read, so it was left out. Check it below.')
    return asked


def _spelled(name: str, known: list[str]) -> str:
    return next((each for each in known if name_key(each) == name_key(name)), name)


def _with(options: list[str], *chosen: str) -> list[str]:
    """A link may name what is not among the options."""
    return list(dict.fromkeys(filter(None, [*options, *chosen])))
