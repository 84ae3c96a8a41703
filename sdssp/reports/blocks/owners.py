"""Each owner's scores beside its recommended policy, as a table and in sentences."""

from sdssp.reports.allocation.need import FLAGS
from sdssp.reports.blocks.committee import CommitteeReport
from sdssp.reports.blocks.phrases import RISK, Rows, hours, plain_policy
from sdssp.reports.blocks.scorecard import scorecard_rows, use_sentences
from sdssp.reports.blocks.verdict import effect_cells
from sdssp.reports.shared.words import count
from sdssp.review.scorecard import OwnerScore

_FIRST_SCORES = ("Allocated h", "Utilisation", "Release day")
_EFFECTS = ("Recommended", "Days waited", "Displaced")


def legend(report: CommitteeReport) -> str:
    """How to read the table of owners."""
    period = report.card.period
    sentences = [f"Use is from {period}, with 95% intervals in brackets. Days are working days."]
    if not any(period.has(holiday) for holiday in report.hospital.holidays):
        sentences.append("Set-up has no holiday in that time, so a block on one counts as empty.")
    if report.review and report.changes:
        sentences.append(
            f"Arrows lead from the release days to the recommendation, from {report.review.period}."
        )
    if any(change.new.rule == "thresholds" for change in report.changes.values()):
        sentences.append(RISK)
    return " ".join(sentences)


def owner_rows(report: CommitteeReport) -> Rows:
    """A row for each owner, with what matters most on the left, and no empty column."""
    scores = {row["Owner"]: row for row in scorecard_rows(report.card)}
    rows = []
    for owner in report.owners:
        score = scores[owner.name]
        row = {"Owner": owner.name, "Look at": _flags(report, owner)}
        row |= {heading: score[heading] for heading in _FIRST_SCORES}
        if report.review and owner.name in report.changes:
            effects = effect_cells(report.review, report.changes[owner.name])
            row |= {heading: effects[heading] for heading in _EFFECTS}
        row |= score
        del row["Flag"]
        rows.append(row)
    for heading in list(rows[0]) if rows else []:
        if all(row[heading] is None for row in rows):
            for row in rows:
                del row[heading]
    return rows


def owner_sentences(report: CommitteeReport, owner: OwnerScore) -> list[str]:
    """One owner's use, and what the recommendation would do for it. The first sentence stands alone."""
    sentences = use_sentences(owner, report.card.stretch)
    change = report.changes.get(owner.name)
    if not (report.review and change):
        return sentences
    now, then = report.review.effect_on(owner.name)
    effect = (
        f"Recommended: {plain_policy(change.new, change.new_days).lower()}. "
        f"From {report.review.period}, its patients would have waited "
        f"{count(then.days_waited, 'day')} for a room, with {then.displaced:,} of "
        f"{count(then.cases, 'case')} displaced, and it would have lent {hours(then.lent_minutes)}. "
        f"Under the release days it is {count(now.days_waited, 'day')}, "
        f"{now.displaced:,} displaced and {hours(now.lent_minutes)}."
    )
    if owner.name in report.review.owners_over_goal:
        effect += " The recommendation would have missed the protection goal for this owner."
    return [*sentences, effect]


def curve_rows(curves: dict[str, list[float]]) -> Rows:
    """The figures of an owner's booking curve, from the earliest day to surgery."""
    days = max(map(len, curves.values()), default=0)
    rows = []
    for day in reversed(range(days)):
        shares = {f"{name}, %": round(100 * curve[day]) for name, curve in curves.items()}
        rows.append({"Day": day} | shares)
    return rows


def _flags(report: CommitteeReport, owner: OwnerScore) -> str:
    flags = [FLAGS[flag] for flag in report.recent_flags(owner.name)]
    if owner.use.is_low:
        flags.append("low use")
    if report.is_displaced_more(owner.name):
        flags.append("displaced more")
    return ", ".join(flags)
