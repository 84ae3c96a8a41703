"""A decision as the sentences that the manager reads."""

from dataclasses import dataclass
from typing import Any

from sdssp.planner.decide.case_decision import CaseAdvice, CaseDecision
from sdssp.planner.decide.decision import PlannerAdvice
from sdssp.planner.model.scenario import Scenario
from sdssp.planner.rule.release import Ground
from sdssp.planner.rule.thresholds import thresholds_are_optimal
from sdssp.reports.planner.reserved import (
    IDLE_COSTS_DIFFER,
    cost_warnings,
    guard_sentences,
    queue_warnings,
    some_rooms,
)
from sdssp.reports.shared.words import agreeing, chance, count, duration, listed, percent

REMEDIES = "To protect the owner, raise the ratio, or promise to release nothing before a later day."


@dataclass(frozen=True)
class Wording:
    """A decision in words, in the parts that a page lays out."""

    headline: str
    details: list[str]
    method: str
    risk: str | None  # set when time is given away that an owner will probably need
    notes: list[str]

    @property
    def reason(self) -> str:
        """The advice as one text."""
        return " ".join([self.headline, *self.details, self.method])

    @property
    def warnings(self) -> list[str]:
        """The risk with its remedies, and then the notes."""
        risk = [f"{self.risk} {REMEDIES}"] if self.risk else []
        return [*risk, *self.notes]


def advise(scenario: Scenario, decision: PlannerAdvice | CaseDecision) -> Wording:
    """Put a decision into words."""
    notes = cost_warnings(scenario)
    if isinstance(decision, CaseDecision):
        headline, details = _for_cases(decision)
        method = "This is the rule's answer for whole cases, not a proven optimum."
        exact, usual = False, decision.release_date_places
    else:
        headline, details = _for_one_room(decision) if len(decision.rooms) == 1 else _for_rooms(decision)
        method, exact = _method(scenario, decision), decision.method == "exact"
        dated = [room.release_date_places for room in decision.rooms if room.release_date_places is not None]
        usual = sum(dated) if dated else None
    if usual is not None and decision.waiting:
        details.append(_release_date(scenario, usual, decision.placed, decision.waiting))
    if decision.day and len(scenario.rooms) == 1 and isinstance(decision, PlannerAdvice):
        details += guard_sentences(scenario)
    if exact and not thresholds_are_optimal(scenario.suite()):
        notes = [f"{note} So this advice comes from the exact solver." for note in notes]
        notes += queue_warnings(scenario)
    elif not exact and decision.day and scenario.suite().idle_costs_differ:
        notes.append(IDLE_COSTS_DIFFER)
    return Wording(headline, details, method, _risk(scenario, decision), notes)


def placing(placed: int, waiting: int, open_time: bool = True) -> str:
    """The sentence on how many of the waiting cases to place."""
    if not waiting:
        return "No case is waiting."
    every = {1: "the waiting case", 2: "both waiting cases"}.get(waiting, f"all {waiting:,} waiting cases")
    if not open_time:
        cases = "waiting case" if waiting == 1 else f"{waiting:,} waiting cases"
        return f"There is no room for the {cases}."
    if 0 < placed < waiting:
        return f"Place {placed:,} of the {waiting:,} waiting cases."
    return f"{'Place' if placed else 'Hold'} {every}."


def _for_one_room(decision: PlannerAdvice) -> tuple[str, list[str]]:
    (room,) = decision.rooms
    headline, details = placing(room.place, decision.waiting, room.open > 0), []
    if room.keep:
        headline += f" Keep {count(room.keep, 'slot')} for the owner."
    spare = room.open - room.place - room.keep
    if spare:
        details.append(f"{count(spare, 'slot')} {agreeing(spare, 'stays', 'stay')} free to give.")
    if decision.day and room.chance_next is not None:
        details.append(f"The owner has {chance(room.chance_next)} of needing the next slot.")
    if decision.day and room.chance_given is not None and not _alike(room.chance_given, room.chance_next):
        given = "the slot" if room.place == 1 else "the last slot"
        details.append(
            f"For {given} given away it is {percent(room.chance_given)}."
            if room.chance_next is not None
            else f"The owner has {chance(room.chance_given)} of needing {given} given away."
        )
    return headline, details


def _alike(given: float, following: float | None) -> bool:
    return following is not None and percent(given) == percent(following)


def _for_rooms(decision: PlannerAdvice) -> tuple[str, list[str]]:
    headline = placing(decision.placed, decision.waiting, any(room.open for room in decision.rooms))
    details = [
        f"{room.name} takes {room.place:,}"
        + (f": its owner has {chance(room.chance_given or 0)} of needing that time." if decision.day else ".")
        for room in decision.rooms
        if room.place
    ]
    if decision.placed < decision.waiting and any(room.open > room.place for room in decision.rooms):
        details.append("The other open time stays reserved for its owners.")
    return headline, details


def _for_cases(decision: CaseDecision) -> tuple[str, list[str]]:
    actions = {case.action for case in decision.cases}
    headline = placing(decision.placed, decision.waiting, actions != {"no_room"})
    if actions == {"hold", "no_room"}:
        headline = f"Place none of the {decision.waiting:,} waiting cases."
    if len(decision.names) == 1 and decision.minutes_left[0]:
        headline += f" {duration(decision.minutes_left[0])} stays open."
    return headline, [
        f"Case {number} ({duration(case.minutes)}): {_for_case(decision, case, number)}"
        for number, case in enumerate(decision.cases, start=1)
    ]


def _why_no_room(decision: CaseDecision, case: CaseAdvice, number: int) -> str:
    if case.lost_to_rounding:
        return "no room. It only just fits, and not once its length is rounded up and the open time down."
    if not case.fitted:
        return "no room. With turnover it fits no open time."
    takers = [
        n
        for n, advice in enumerate(decision.cases, 1)
        if advice.action == "place" and advice.room in case.fitted
    ]
    rooms = some_rooms([decision.names[room] for room in case.fitted])
    others = f"{agreeing(len(takers), 'case')} {listed(list(map(str, takers)))}"
    others = others if len(takers) <= 4 else f"{len(takers)} other cases"
    # On the day of surgery the fullest set is chosen, whatever the order.
    remedy = " List it first to give it first choice." if decision.day and max(takers) < number else ""
    return f"no room left. It fits {rooms}, but not after {others}.{remedy}"


def _for_case(decision: CaseDecision, case: CaseAdvice, number: int) -> str:
    if case.room is None:
        return _why_no_room(decision, case, number)
    name, risk = decision.names[case.room], f"{chance(case.chance or 0)} of needing that time"
    if case.ground is Ground.RELEASE_DATE:
        placed = case.action == "place"
        return (
            f"place in {name}. Its release day has come." if placed else f"hold until {name}'s release day."
        )
    if case.action == "hold":
        guard = " That is too high for an early offer." if case.ground is Ground.GUARD else ""
        return f"hold. It fits {name}, whose owner has {risk}.{guard}"
    return f"place in {name}." + (f" The owner has {risk}." if decision.day else "")


def _method(scenario: Scenario, decision: PlannerAdvice) -> str:
    if decision.optimal:
        return "This is the exact optimum for your demand and costs."
    if len(scenario.rooms) == 1:
        return "This follows the thresholds, and is not a proven optimum."
    return "This is the rule's answer, not a proven optimum."


def _release_date(scenario: Scenario, usual: int, placed: int, waiting: int) -> str:
    days = {room.release_day for room in scenario.rooms}
    dates = f"Your release date (day {days.pop()})" if len(days) == 1 else "Your release dates"
    also = "also " if usual == placed else ""
    return f"{dates} would {also}place {'none' if not usual else f'{usual:,} of {waiting:,}'}."


def _risk(scenario: Scenario, decision: PlannerAdvice | CaseDecision) -> str | None:
    at_risk = decision.likely_needed
    if not at_risk:
        return None
    odds = chance(max(at_risk.values()))
    if len(scenario.rooms) == 1:
        return f"This gives away time that the owner will probably need ({odds})."
    rooms = some_rooms(list(at_risk))
    return f"This gives away time in {rooms} that the owner will probably need (up to {odds})."


def decision_rows(decision: PlannerAdvice) -> list[dict[str, Any]]:
    """A row for each room."""
    return [
        {
            "Room": room.name,
            "Open": room.open,
            "Place": room.place,
            "Keep for the owner": room.keep,
            "Chance that the owner needs the time given": (
                "" if room.chance_given is None else percent(room.chance_given)
            ),
        }
        for room in decision.rooms
    ]
