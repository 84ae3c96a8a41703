"""The week's blocks shaded by their use, and need against allocation. Both are HTML, for page and paper."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from markupsafe import Markup

from sdssp.common.calendar import WEEKDAYS
from sdssp.common.clock import clock
from sdssp.hospital.blocks import URGENT, WeeklyBlock
from sdssp.hospital.changes.reassignment import Reassignment
from sdssp.reports.allocation.changes import weeks_in_words
from sdssp.reports.allocation.need import flags_in_words
from sdssp.reports.shared import chart_style
from sdssp.reports.shared.printable import render
from sdssp.reports.shared.words import percent
from sdssp.review.allocation.need import Need
from sdssp.review.allocation.study import Study

_DARKEST = 0.55  # the opacity of a full block, under which text can still be read in both themes


def week_picture(study: Study, changes: Mapping[int, Reassignment], site: str = "") -> Markup:
    """Rooms by weekdays. `changes` are marked with their numbers."""
    cells = defaultdict(list)
    for block in sorted(study.blocks, key=lambda block: (block.start, block.weeks)):
        cells[block.room, block.weekday].append(block)
    weekdays = sorted({weekday for _, weekday in cells})
    rows = []
    for room in study.hospital.rooms_at(site):
        days = [cells[room, weekday] for weekday in weekdays]
        if any(days):
            rows.append((room, [[_tile(study, block, day, changes) for block in day] for day in days]))
    headings = [WEEKDAYS[weekday] for weekday in weekdays]
    return _html("block_week.html", rows=rows, weekdays=headings, period=study.recent_period)


def need_picture(needs: Sequence[Need]) -> Markup:
    """A bar of each one's hours against a mark for its allocation, those who are shortest of time first."""
    working = [need for need in needs if need.allocated or need.recent.elective]
    working.sort(key=lambda need: need.allocated - need.recent.inside - need.recent.outside)
    longest = max((max(need.allocated, need.recent.elective) for need in working), default=60)
    step = chart_style.whole_step(longest / 60, 6)
    hours = step * math.ceil(longest / 60 / step)
    has_sites = len({need.site for need in working}) > 1
    rows = []
    for need in working:
        work = need.recent
        minutes = {"inside": work.inside, "shared": work.shared, "outside": work.outside}
        of_allocation = f" of {need.allocated / 60:.1f}" if need.allocated else ", no block"
        rows.append(
            {
                "name": need.name,
                "site": need.site if has_sites else "",
                "bars": {name: 100 * part / 60 / hours for name, part in minutes.items() if part},
                "allocated": 100 * need.allocated / 60 / hours,
                "figures": f"{work.elective / 60:.1f}{of_allocation}",
                "flags": flags_in_words(need),
            }
        )
    ticks = {tick: 100 * tick / hours for tick in range(0, hours + 1, step)}
    return _html("need_scale.html", rows=rows, ticks=ticks)


def _tile(
    study: Study, block: WeeklyBlock, day: list[WeeklyBlock], changes: Mapping[int, Reassignment]
) -> dict[str, Any]:
    use = study.needs.block_use.get(block)
    is_all_day = all((other.start, other.end) == (block.start, block.end) for other in day)
    when = [weeks_in_words(block.weeks), "" if is_all_day else f"{clock(block.start)}–{clock(block.end)}"]
    if block.every > 1 or block.year_weeks:
        when.append(f"{block.year_weeks} weeks" if block.year_weeks else f"1 week in {block.every}")
    marks = []
    for number, change in changes.items():
        if change.takes_from(block):
            is_whole = (change.start, change.end, change.weeks) == (block.start, block.end, block.weeks)
            to = "closed" if change.to is None else change.to or "Open"
            marks.append((number, to if is_whole else f"{to} (part)"))
    return {
        "owner": block.owner or "Open",
        "when": ", ".join(filter(None, when)),
        "use": "" if block.owner == URGENT else "new" if use is None else percent(use),
        "shade": round(_DARKEST * 255 * (use or 0)),
        "marks": marks,
    }


def _html(template: str, **values: Any) -> Markup:
    return Markup(
        render(template, colours=chart_style, **values).decode()
    )  # the template escapes every value
