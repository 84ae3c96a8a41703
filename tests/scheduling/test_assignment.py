"""Seating against the exact assignment of the benchmark, on a few of its crowded mornings."""

from harness.exact_assignment import mornings


def test_the_worklist_places_nearly_what_an_exact_search_does_and_nothing_that_it_cannot():
    results = list(mornings(40))
    for queue, placed, exact in results:
        first_difference = next((case for case in queue if (case in placed) != (case in exact)), None)
        assert first_difference not in placed
    assert sum(placed == exact for _, placed, exact in results) >= 37
