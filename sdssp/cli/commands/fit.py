"""`sdssp fit`: demand from a history."""

from pathlib import Path
from typing import Annotated, Any

import typer

from sdssp.cli import history_options as flags
from sdssp.cli.output import JsonFlag, print_json, print_table, print_text, print_warnings
from sdssp.common.errors import InputError


@flags.with_history_flags
def command(
    options: dict[str, Any],
    history: flags.HistoryFile,
    capacity: Annotated[int | None, typer.Option(metavar="C", help="Cases that fit in a block.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="SCENARIO", help="Write a scenario file.")] = None,
    group: flags.GroupFlag = None,
    poisson: flags.PoissonFlag = False,
    secondary_rate: flags.SecondaryRateFlag = None,
    left_out: flags.LeftOutFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Estimate demand from a history of bookings."""
    from sdssp.forecast.estimate.fit_file import fit_history
    from sdssp.planner.model.scenario_file import scenario_text
    from sdssp.reports.history import estimate as report
    from sdssp.reports.json.history import fit_json

    if out and capacity is None:
        raise InputError("A scenario needs a capacity. Add --capacity, the cases that fit in a block.")
    fitted = fit_history(
        history,
        capacity=capacity,
        group=group or (),
        poisson=poisson,
        secondary_rate=secondary_rate,
        **options,
    )
    estimate = fitted.estimate
    if out and fitted.scenario:
        flags.write_beside(out, scenario_text(fitted.scenario).encode(), history)
    flags.write_left_out(estimate, left_out, history)

    if as_json:
        print_json(fit_json(fitted))
        return
    print_text(report.rows_sentence(estimate), report.columns_sentence(estimate.history))
    for one in fitted.groups:
        print_text("", report.demand_sentence(estimate, one), *report.fit_sentences(one, poisson))
        print_table(report.rate_rows(estimate, one))
    print_warnings(fitted.warnings)
    if out:
        print_text(f"The scenario is in {out}.")
