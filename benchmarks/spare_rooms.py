"""Whether the chances that a spare room is needed after all are true.

python -m benchmarks.spare_rooms [FOLDER ...] [FLAGS OF THE IMPORT]

Demand is fitted on the first two thirds of each history, and the chances are those of the last third's
replayed mornings. A FOLDER has a hospital's four files as of 7 December 2026. The default is the demo.
"""

import sys
from datetime import timedelta
from itertools import takewhile
from pathlib import Path

from benchmarks.histories import TODAY, past_year
from benchmarks.lookalike import read_past
from benchmarks.timing import report
from sdssp.common import limits
from sdssp.forecast.fitting import fit_demand
from sdssp.review.calibration import Statement, bands
from sdssp.review.period import Past
from sdssp.review.staffing.spare_check import spare_room_statements


def statements_of(past: Past) -> list[Statement]:
    period = past.replayed_period(None, None)
    before = past.before(period.first)
    return spare_room_statements(past, period, fit_demand(before.hospital, before.imports, before.cases))


def main(*arguments: str) -> None:
    folders = list(takewhile(lambda argument: not argument.startswith("--"), arguments))
    flags = arguments[len(folders) :]
    pasts = (read_past(Path(folder), TODAY, *flags) for folder in folders) if folders else [past_year(1)]
    said: list[Statement] = []
    for number, past in enumerate(pasts):
        apart = timedelta(weeks=60 * number)  # the intervals go by weeks, and two hospitals share none
        said += [statement._replace(date=statement.date + apart) for statement in statements_of(past)]
    for band in bands(said):
        print(
            f"{band.low:.0%} to {band.high:.0%}: {band.count} statements, "
            f"said {band.stated:.1%}, happened {band.happened.value:.1%} "
            f"({band.happened.low or 0:.1%} to {band.happened.high or 1:.1%})"
        )
    listed = [statement for statement in said if statement.chance <= limits.SPARE_ROOM_CHANCE]
    stated = sum(statement.chance for statement in listed) / len(listed)
    happened = sum(statement.happened for statement in listed) / len(listed)
    print(f"The {len(listed)} rooms that were listed: said {stated:.1%}, happened {happened:.1%}")
    worst = max((band.error for band in bands(said) if band.has_enough), default=0)
    report("Worst band with enough statements", f"{100 * worst:.1f} points out", "5 at most", worst <= 0.05)


if __name__ == "__main__":
    main(*sys.argv[1:])
