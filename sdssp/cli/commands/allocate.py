"""`sdssp allocate`: who should have which block."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from sdssp.cli.output import (
    JsonFlag,
    SiteFlag,
    print_json,
    print_table,
    print_text,
    print_warnings,
    progress_bar,
)
from sdssp.common import limits


def command(
    most: Annotated[
        int, typer.Option("--changes", metavar="N", help="Propose at most so many.")
    ] = limits.DEFAULT_PROPOSALS,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the new schedule, as `setup` reads it.")
    ] = None,
    starts: Annotated[
        str | None, typer.Option(metavar="DATE", help="In that file, earlier dates keep their old blocks.")
    ] = None,
    site: SiteFlag = "",
    day: Annotated[
        str | None, typer.Option("--date", metavar="DATE", help="The morning. Today unless given.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Propose changes to the block schedule, and estimate what they would do. Nothing is stored."""
    from sdssp.actions.committee.allocation import allocate_here
    from sdssp.actions.context import local_context
    from sdssp.common.files import write_file
    from sdssp.hospital.changes.reassignment import reassigned
    from sdssp.intake.setup.block_rows import sited_block_rows
    from sdssp.reports.allocation import proposals as words
    from sdssp.reports.allocation.changes import basis_sentence, effect_rows
    from sdssp.reports.allocation.need import need_legend, need_rows, trend_sentence
    from sdssp.reports.json.allocation import allocation_json
    from sdssp.reports.shared.spreadsheet import csv_file
    from sdssp.reports.shared.words import readable
    from sdssp.tables.date_forms import optional_day

    context, first_date = local_context(optional_day(day, "--date")), optional_day(starts, "--starts")
    with progress_bar("Trying changes"):
        allocation = allocate_here(context, most, site)
    study, hospital = allocation.study, allocation.study.hospital
    if out:
        changed = replace(hospital, blocks=reassigned(hospital.blocks, allocation.changes, first_date))
        write_file(out, csv_file(sited_block_rows(changed)))
    if as_json:
        print_json(allocation_json(allocation))
        return
    needs = study.needs.at(allocation.site)
    print_text(words.headline(len(allocation.proposals), allocation.effect), trend_sentence(needs), "")
    for number, proposal in enumerate(allocation.proposals, 1):
        print_text(f"{number}. {words.title(proposal, study)} {words.reason(proposal, study)}")
        print_text(f"   Gain: {words.gain(proposal)}", f"   Risk: {words.risk(proposal)}")
    print_table(effect_rows(allocation.effect) if allocation.proposals else [])
    print_table(readable(need_rows(needs)), need_legend(study))
    print_warnings([basis_sentence(study)])
