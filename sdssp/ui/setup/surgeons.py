"""The surgeons: upload them, or edit them as a table that starts from the stored cases."""

from dataclasses import replace
from functools import partial

import streamlit as st

from sdssp.actions.setup import read_imports, surgeons_in_cases
from sdssp.common.names import name_key
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.surgeons import Surgeon
from sdssp.intake.setup.absences import weekly_as_text
from sdssp.intake.setup.surgeon_file import read_surgeons, surgeon_rows, surgeons_from_rows
from sdssp.reports.setup.summary import lost_contacts, surgeon_doubts, surgeons_summary
from sdssp.reports.shared.words import count, some
from sdssp.ui.setup.editing import Editing, GridRows, named_rows
from sdssp.ui.setup.lists import answered, chosen_file, download_list, read_upload
from sdssp.ui.shared.context import current_context
from sdssp.ui.shared.show import plain, show_long_table, show_warnings

_text = st.column_config.TextColumn
COLUMNS = {
    "surgeon": _text("Surgeon", help="The code that the export uses."),
    "service": _text("Service"),
    "group": _text("Group", help="Their practice, as the block schedule names it."),
    "unavailable": _text("Clinic days", help="Or any other time of every week when they cannot operate."),
    "overlap": st.column_config.NumberColumn(
        "Overlap (min)", help="By how much their cases in two rooms may overlap.", min_value=0, step=1
    ),
    "away": _text("Away", help="Dates, or ranges of dates, with semicolons between.", width="medium"),
    "contact": _text(
        "Contact", help="The office's mail address. For a group's or a service's, add a row with no surgeon."
    ),
}
EXAMPLE = {
    "surgeon": "EXAMPLE-1",
    "service": "Orthopaedics",
    "group": "Joint Group",
    "unavailable": "Tue; Fri am",
    "away": "2026-12-14 to 2026-12-18; 2027-01-22",
    "overlap": 0,
    "contact": "office@hospital.example",
}


def edit_surgeons(hospital: Hospital) -> None:
    """The Surgeons tab."""
    form = Editing("surgeons", hospital, "surgeons", "contacts")
    seen = [] if form.locked else _seen(hospital)
    st.subheader(
        surgeons_summary(hospital.surgeons) if hospital.surgeons else "No surgeon is listed yet.",
        anchor=False,
    )
    st.write("The list tells the advice which blocks are a surgeon's own, and when they cannot operate.")
    label = (
        "Surgeons, as CSV or xlsx: surgeon, and any of service, group, unavailable, away, overlap, contact"
    )
    data = chosen_file(form, label, bool(hospital.surgeons))
    if data is not None:
        _preview(form, data)
        return
    with st.container():
        show_warnings(surgeon_doubts(hospital))
    listed = hospital.surgeons or [replace(surgeon, unavailable=()) for surgeon in seen]
    start = surgeon_rows(listed, hospital.contacts)
    st.caption(
        (
            "These surgeons are in your cases, and are not saved yet. "
            if listed and not hospital.surgeons
            else ""
        )
        + 'Write clinic days like "Tue Thu", "Fri am" or "Fri 07:00-11:30", '
        'and time away like "2026-12-14 to 2026-12-18".'
    )
    offers = st.container()
    rows = form.grid(start or [dict.fromkeys(COLUMNS, "") | {"overlap": 0}], COLUMNS)
    with offers:
        _offer_from_cases(form, rows, seen)
    faults = st.container()  # above the button, since below it may be off the screen
    with st.container(horizontal=True):
        save = form.save_button("Save the surgeons")
        download_list(
            [row for row in rows if any(row.values())] or [EXAMPLE], "surgeons.csv", bool(hospital.surgeons)
        )
    # A question about the dates must outlast the click that raised it.
    if save or st.session_state.get(f"{form.key}/saving") == rows:
        st.session_state[f"{form.key}/saving"] = rows
        with faults:
            read = answered(partial(surgeons_from_rows, named_rows(rows)), f"{form.key}/typed")
        if read:
            done = " ".join(["The surgeons are saved.", *read.notes])
            form.save(done, surgeons=read.surgeons, contacts=read.contacts)


def _seen(hospital: Hospital) -> list[Surgeon]:
    """The surgeons in the stored cases, worked out once for each import."""
    context = current_context()
    inputs = (read_imports(context), hospital.blocks)
    if st.session_state.get("setup/seen", [None])[0] != inputs:
        with st.spinner("Looking for surgeons in the stored cases…"):
            st.session_state["setup/seen"] = (inputs, surgeons_in_cases(context))
    return list(st.session_state["setup/seen"][1])


def _preview(form: Editing, data: bytes) -> None:
    read = read_upload(read_surgeons, data, form)
    if not read:
        return
    surgeons, notes, contacts = read
    new = replace(form.hospital, surgeons=surgeons)
    dropped = [surgeon.code for surgeon in form.hospital.surgeons if not new.surgeon(surgeon.code)]
    st.markdown(f"**In the file, not saved yet.** {surgeons_summary(surgeons)}")
    removal = [f"The file lacks {some(dropped)}, who would leave the list."] if dropped else []
    show_warnings([*notes, *removal, *lost_contacts(form.hospital, contacts), *surgeon_doubts(new)])
    if st.button("Use these surgeons", f"{form.key}/use", type="primary"):
        form.save("The surgeons are saved.", surgeons=surgeons, contacts=contacts)
    show_long_table(surgeon_rows(surgeons, contacts), column_config=COLUMNS, column_order=list(COLUMNS))


def _offer_from_cases(form: Editing, rows: GridRows, seen: list[Surgeon]) -> None:
    """Offer the cases' surgeons and clinic days. Both only fill in the grid, until it is saved."""
    keys = [name_key(row["surgeon"] or "") for row in rows]
    unlisted = [replace(surgeon, unavailable=()) for surgeon in seen if name_key(surgeon.code) not in keys]
    typed = {key for key, row in zip(keys, rows, strict=True) if row["unavailable"]}
    days = {}
    for surgeon in seen:
        key = name_key(surgeon.code)
        if surgeon.unavailable and key in keys and key not in typed:
            days[key] = weekly_as_text(surgeon.unavailable)
    with st.container(horizontal=True):
        if unlisted and st.button(
            f"Add {count(len(unlisted), 'surgeon')} from the cases",
            help=plain(some([surgeon.code for surgeon in unlisted])),
        ):
            form.fill_grid([*(row for row in rows if any(row.values())), *surgeon_rows(unlisted)])
            st.rerun()
        if days and st.button(
            f"Suggest clinic days for {count(len(days), 'surgeon')}",
            help="From the stored cases. Only empty cells are filled in, and nothing is saved.",
        ):
            filled = [{"unavailable": days[key]} if key in days else {} for key in keys]
            form.fill_grid([row | more for row, more in zip(rows, filled, strict=True)])
            st.session_state[f"{form.key}/suggested"] = len(days)
            st.rerun()
        suggested = st.session_state.get(f"{form.key}/suggested")
        if suggested:
            st.info(
                f"For {count(suggested, 'surgeon')}, the table now has the days and half days on which they "
                "own no block and practically never operate. That may be habit, and not a clinic. "
                "No case will be advised then, so remove any that is wrong before you save."
            )
