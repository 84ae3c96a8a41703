"""The sentences of the Planner, Suite and Compare."""

import pytest

from harness.scenarios import in_minutes, make_scenario
from sdssp.planner.decide.case_decision import decide_cases
from sdssp.planner.decide.decision import decide, protective_ratio
from sdssp.planner.decide.situation import Situation
from sdssp.planner.evaluate.comparison import compare
from sdssp.planner.evaluate.frontier import frontier
from sdssp.planner.model.examples import example_suite, worked_example
from sdssp.reports.compare import verdict
from sdssp.reports.planner.advice import advise
from sdssp.reports.shared import words

LATE_BOOKER = {"primary_rate": [0.5, 0.5, 1.5, 2.5], "blocking_cost": 2}


def advice(scenario, day, waiting, *open, method="auto"):
    return advise(scenario, decide(scenario, day, waiting, open, method))


@pytest.mark.parametrize(
    ("morning", "headline"),
    [
        ((3, 2, 4), "Place 1 of the 2 waiting cases. Keep 3 slots for the owner."),
        ((3, 1, 3), "Hold the waiting case. Keep 3 slots for the owner."),
        ((2, 0, 4), "No case is waiting. Keep 1 slot for the owner."),
        ((0, 3, 4), "Place all 3 waiting cases."),
        ((2, 3, 0), "There is no room for the 3 waiting cases."),
    ],
)
def test_headlines(morning, headline):
    assert advice(worked_example(), *morning).headline == headline


def test_the_reason_gives_the_chances_and_the_release_date():
    # The owner's bookings to come are Poisson with mean 3: P[3 or more] = 58%, P[4 or more] = 35%.
    assert advice(worked_example(), 3, 2, 4).details == [
        "The owner has a 58% chance of needing the next slot.",
        "For the slot given away it is 35%.",
        "Your release date (day 2) would place none.",
    ]


def test_giving_away_time_that_is_probably_needed_is_said_and_the_remedy_works():
    late = make_scenario(LATE_BOOKER)
    assert "will probably need" in advice(late, 4, 4, 4).warnings[0]
    assert advice(late.with_ratio(protective_ratio(late, Situation(4, [4], 4))), 4, 4, 4).warnings == []


def test_a_case_that_fits_nowhere_is_not_called_held():
    room = in_minutes({"protect_until": 0})
    assert advise(room, decide_cases(room, Situation(2, [120], cases=[30, 500]))).headline.startswith(
        "Place none of the 2"
    )


def test_the_rule_says_that_it_ignores_idle_costs():
    suite = make_scenario({"idle_cost": 10}, {"idle_cost": 1})
    assert "idle costs differ" in advice(suite, 2, 1, 4, 4, method="rule").warnings[0]
    assert advice(suite, 2, 1, 4, 4).warnings == []


def test_the_verdict_on_the_worked_example():
    # From the published table: 0.2172 fewer blocked, 0.4039 more deferrals, 1.8027 against 2.0504.
    comparison = compare(worked_example())
    assert "11 fewer of the owner's cases displaced and 20 more days" in verdict.headline(comparison, 50)
    each_date, cost = verdict.explanation(comparison)
    assert "displaced cases fall from 0.37 to 0.16" in each_date
    assert "rise from 5.11 to 5.51 (8% more)" in each_date  # of all days, not of the 0.93 deferrals
    assert "avoidable cost falls by 12%" in cost
    assert "the same under every policy" in verdict.utilisation_sentence(comparison)


def test_a_negligible_gain_means_keep_the_release_date():
    comparison = compare(make_scenario({"blocking_cost": 1, "release_day": 4}))
    assert verdict.headline(comparison).startswith("Keep your release date (day 4).")


def test_a_goal_that_the_steps_cannot_improve_on_says_so():
    scenario = make_scenario({"release_day": 0})
    sentences = verdict.goal_sentences(compare(scenario), frontier(scenario).for_goal(None), None)
    assert "keep what you have" in sentences[0] and "too coarse" in sentences[1]


def test_no_owner_loses_unseen():
    comparison = compare(example_suite())
    assert "OR 1 Orthopaedics would be displaced more" in verdict.losers_sentence(comparison)
    point = frontier(example_suite()).for_goal(None)
    assert "would be displaced more" in " ".join(verdict.goal_sentences(comparison, point, None))


def test_in_minutes_idle_time_is_simulated_and_not_called_the_same():
    sentence = verdict.utilisation_sentence(compare(in_minutes()))
    assert "Simulated idle time" in sentence and "the same" not in sentence


def test_an_assumed_queue_is_flagged():
    assert "assumed" in verdict.comparison_warnings(compare(make_scenario(secondary_assumed=True)))[0]


def test_numbers_as_people_say_them():
    assert list(map(words.number, [0, 0.001, 0.156, 1.33, 12.4, 1200])) == [
        "0",
        "under 0.01",
        "0.16",
        "1.3",
        "12",
        "1,200",
    ]
    assert list(map(words.percent, [0, 0.001, 0.165, 0.999, 1])) == [
        "0%",
        "under 1%",
        "16%",
        "over 99%",
        "100%",
    ]
    assert [words.chance(0.08), words.chance(0.07)] == ["an 8% chance", "a 7% chance"]
    assert list(map(words.duration, [0, 45, 120, 150])) == ["0 min", "45 min", "2 h", "2 h 30 min"]
