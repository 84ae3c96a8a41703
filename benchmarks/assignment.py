"""The minutes that the worklist places on crowded mornings, against an exact assignment in the same order.

python -m benchmarks.assignment

Each of 500 synthetic mornings has 4 to 8 rooms, some in half days and partly booked, a robot and a laser,
surgeons with clinic half days, and 8 to 14 waiting cases. All time is released, so only feasibility counts.
The exact assignment goes down the worklist's order, and places a case if it and all those placed before it
can be seated together, in any rooms at any minutes. Its search shares no code with the product's.
"""

from benchmarks.timing import report
from harness.exact_assignment import mornings

MORNINGS = 500


def main() -> None:
    results = list(mornings(MORNINGS))
    asked, placed, exact = (
        sum(case.minutes for cases in part for case in cases) for part in zip(*results, strict=True)
    )
    print(f"The exact assignment places {exact / asked:.0%} of the minutes that wait.")
    print(f"Both place the very same cases on {sum(a == b for _, a, b in results)} mornings.")
    report(
        "Minutes placed, of the exact assignment's", f"{placed / exact:.2%}", "99%", placed >= 0.99 * exact
    )


if __name__ == "__main__":
    main()
