"""`sdssp backtest`: would thresholds have worked on this history?"""

from pathlib import Path
from typing import Annotated, Any

import typer

from sdssp.cli import history_options as flags
from sdssp.cli.output import JsonFlag, print_json, print_table, print_text, print_warnings, progress_bar
from sdssp.common import limits


@flags.with_history_flags
def command(
    options: dict[str, Any],
    history: flags.HistoryFile,
    capacity: Annotated[int, typer.Option(metavar="C", help="Cases that fit in a block.")],
    ratio: Annotated[
        float, typer.Option(metavar="R", help="Days of waiting that are as bad as one displaced case.")
    ] = limits.DEFAULT_RATIO,
    secondary_rate: flags.SecondaryRateFlag = None,
    group: flags.GroupFlag = None,
    poisson: flags.PoissonFlag = False,
    out: Annotated[
        Path | None, typer.Option(metavar="SCENARIO", help="Write the scenario fitted on the earlier dates.")
    ] = None,
    left_out: flags.LeftOutFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Fit on a history's earlier dates, and replay its later ones under each policy."""
    from sdssp.forecast.estimate.fit_file import load_history
    from sdssp.planner.model.scenario_file import scenario_text
    from sdssp.reports.history import backtest as report
    from sdssp.reports.json.history import backtest_json
    from sdssp.review.backtest import Assumptions, backtest

    assumptions = Assumptions(capacity, ratio, secondary_rate, poisson)
    with progress_bar("Replaying"):
        result = backtest(*load_history(history, **options), assumptions, group or ())
    if out:
        flags.write_beside(out, scenario_text(result.fitted()).encode(), history)
    flags.write_left_out(result.whole, left_out, history)

    if as_json:
        print_json(backtest_json(result), result.warnings)
        return
    print_text(*report.verdict(result.total), "", report.method_sentence(result.total))
    print_table(report.contrast_rows(result.total))
    print_text(report.cost_sentence(ratio))
    print_table(report.policy_rows(result.total), "Every policy, as means for a surgery date")
    if len(result.holdouts) > 1:
        print_table(report.group_rows(result.holdouts), "Each block, as a room with a queue of its own")
    print_warnings(result.warnings)
