"""One timed step of morning_speed.py, in a process of its own. It prints its seconds, by clock and processor.

It runs on whichever SDSSP is on the path, which may be the last release.
"""

import sys
import time
from collections.abc import Callable
from datetime import date
from importlib.util import find_spec
from pathlib import Path

from sdssp.actions.decisions import accept
from sdssp.actions.imports import import_export, read_rules
from sdssp.actions.morning import read_morning

if find_spec("sdssp.hospital"):
    from sdssp.actions.context import local_context
    from sdssp.intake.export.export_file import read_export
    from sdssp.reports.today.worklist_rows import advice_rows
else:
    from sdssp.actions.desk import local_desk as local_context
    from sdssp.reports.worklist_rows import advice_rows
    from sdssp.schedule.export_file import read_export


def prepared(step: str, today: str, file: str = "") -> Callable[[], int]:
    """The work to time. It returns the number of cases that it dealt with."""
    context = local_context(date.fromisoformat(today))

    def import_file() -> int:
        export = read_export(Path(file).read_bytes(), read_rules(context))
        import_export(context, export, as_of=context.today)
        return len(export.cases)

    def worklist() -> int:
        morning = read_morning(context)
        return len(advice_rows(morning.worklist, morning.schedule))

    if step == "import":
        return import_file
    if step == "worklist":
        return worklist
    advice = read_morning(context).worklist.having("place")
    if step == "accept one":
        advice = [max(advice, key=lambda advised: (advised.case.surgery_date, advised.case.case_id))]
    return lambda: len(accept(context, advice))


def main() -> None:
    work = prepared(*sys.argv[1:])
    clock, processor = time.perf_counter(), time.process_time()
    cases = work()
    print(time.perf_counter() - clock, time.process_time() - processor, cases)


if __name__ == "__main__":
    main()
