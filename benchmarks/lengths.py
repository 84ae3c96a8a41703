"""Expected lengths against bookings, on later cases than they were learned from.

python -m benchmarks.lengths EXPORT... [--id HEADING]

Each export needs booked lengths and times in and out. The lengths are learned from the first three quarters
of its timed cases, by whole dates, and judged on the rest.
"""

import argparse
import time
from pathlib import Path
from statistics import fmean

from benchmarks.timing import report
from sdssp.forecast.lengths.learning import Timed, learn_lengths
from sdssp.forecast.lengths.model import Booking
from sdssp.hospital.answers import Answers
from sdssp.intake.export.export_file import read_export


def judge(path: Path, answers: Answers) -> None:
    cases = read_export(path.read_bytes(), answers).cases
    timed = [case for case in cases if case.minutes and case.actual_minutes and not case.cancelled]
    morning = sorted(case.surgery_date for case in timed)[3 * len(timed) // 4]
    earlier = [case for case in timed if case.surgery_date < morning]
    later = [case for case in timed if case.surgery_date >= morning]
    started = time.process_time()
    lengths = learn_lengths(
        Timed(case.surgery_date, Booking.of(case), case.actual_minutes) for case in earlier
    )
    seconds = time.process_time() - started
    print(f"{path}: {len(earlier):,} cases learned in {seconds:.2f} s, {len(later):,} judged")

    judged = [(case.actual_minutes, case.minutes, lengths.of(case)) for case in later]
    of_bookings = fmean(abs(actual - booked) for actual, booked, _ in judged)
    of_expected = fmean(abs(actual - expected.minutes) for actual, _, expected in judged)
    held = fmean(expected.low <= actual <= expected.high for actual, _, expected in judged)
    errors = f"{of_expected:.1f} min ({of_expected / of_bookings - 1:+.0%})"
    report("  Mean error", errors, f"under the bookings' {of_bookings:.1f}", of_expected < of_bookings)
    report("  The 80% ranges hold", f"{held:.1%}", "75% to 85%", 0.75 <= held <= 0.85)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("exports", nargs="+", type=Path)
    parser.add_argument("--id", help="the heading of the case id, where an import would ask for it")
    given = parser.parse_args()
    for export in given.exports:
        judge(export, Answers(columns={"case_id": given.id} if given.id else {}))
