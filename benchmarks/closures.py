"""The processor time that closures take, for 12 rooms and for 60.

python -m benchmarks.closures [WINGS ...]
"""

import sys
import time

from benchmarks.histories import TODAY, past_year
from benchmarks.timing import report
from sdssp.review.allocation.study import Study
from sdssp.review.staffing.closures import propose_closures
from sdssp.review.staffing.figures import room_use

TARGET_SECONDS = {1: 20, 5: 120}  # by wings of 12 rooms


def main(*wings: str) -> None:
    for size in map(int, wings or TARGET_SECONDS):
        past, start = past_year(1, size), time.process_time()
        closures = propose_closures(Study(past, TODAY), TODAY, short_days=room_use(past).short_days)
        taken, target = time.process_time() - start, TARGET_SECONDS.get(size, 24 * size)
        what = f"{len(closures.proposed)} closures for {len(past.hospital.rooms)} rooms"
        report(what, f"{taken:.0f} s", f"{target} s", taken <= target)


if __name__ == "__main__":
    main(*sys.argv[1:])
