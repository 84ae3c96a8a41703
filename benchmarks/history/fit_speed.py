"""Fitting a million-row case log, against pandas reading it and parsing its two date columns.

python -m benchmarks.history.fit_speed

The log is synthetic, and is fitted by service and weekday, from the file to the finished result. pandas is
told the date formats, which is its quickest way. Times are medians of three. Memory is the peak of a
fresh process.
"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import alone, report, seconds
from sdssp import fit
from sdssp.forecast.estimate.estimate import estimate_demand
from sdssp.forecast.estimate.fit_file import load_history

ROWS = 1_000_000
# Each form's booking date and surgery date.
FORMS = {
    "ISO dates": ("%Y-%m-%d", "%Y-%m-%d"),
    "ISO timestamps": ("%Y-%m-%dT%H:%M:%S", "%Y-%m-%d"),
    "US dates and times": ("%m/%d/%Y %I:%M %p", "%m/%d/%Y"),
}
SETTINGS = {"by": ["service", "weekday"]}


def synthetic_log(rows: int) -> pd.DataFrame:
    """Five years of 40 services. One case in ten has a second row, and one in ten is cancelled."""
    random = np.random.default_rng(0)
    cases = int(rows / 1.1)
    surgery = np.busday_offset("2020-01-01", np.sort(random.integers(0, 1300, cases))).astype("M8[s]")
    log = pd.DataFrame(
        {
            "case_id": np.arange(cases) + 7_000_000,
            "booked_on": surgery - random.exponential(14 * 86_400, cases).astype("m8[s]"),
            "surgery_date": surgery,
            "service": random.choice([f"Service {number}" for number in range(40)], cases),
            "room": random.choice([f"OR {number}" for number in range(60)], cases),
            "minutes": 15 * random.integers(2, 24, cases),
            "status": random.choice(["Scheduled", "Cancelled"], cases, p=[0.9, 0.1]),
        }
    )
    return log.iloc[np.sort(np.concatenate([np.arange(cases), random.integers(0, cases, rows - cases)]))]


def write(log: pd.DataFrame, formats: tuple[str, str], path: Path) -> None:
    texts = {}
    for key, form in zip(("booked_on", "surgery_date"), formats, strict=True):
        codes, values = (log[key] if "%M" in form else log[key].dt.floor("D")).factorize()
        texts[key] = values.strftime(form).take(codes)
    log.assign(**texts).to_csv(path, index=False)


def read_with_pandas(path: Path, formats: tuple[str, str]) -> None:
    table = pd.read_csv(path)
    pd.to_datetime(table.booked_on, format=formats[0])
    pd.to_datetime(table.surgery_date, format=formats[1])


def fit_file(path: Path) -> dict:
    return fit(path, **SETTINGS)


def main() -> None:
    log = synthetic_log(ROWS)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "log.csv"
        for name, formats in FORMS.items():
            write(log, formats, path)
            assert fit_file(path)["rows_read"] == ROWS
            ours, theirs = (
                seconds(partial(fit_file, path), 3),
                seconds(partial(read_with_pandas, path, formats), 3),
            )
            measured = f"{ours:.2f} s against {theirs:.2f} s, {ours / theirs:.1f} times"
            report(f"A million rows, {name}", measured, "at most 3 times", ours <= 3 * theirs)
            peak = alone(fit_file, path)[1]
            report("  peak memory", f"{peak:,.0f} MB", "under 1,500 MB", peak < 1500)

        times = {}
        for rows in (100_000, 300_000, ROWS):
            write(synthetic_log(rows), FORMS["ISO dates"], path)
            times[rows] = seconds(partial(fit_file, path), 3)
        measured = ", ".join(f"{taken:.2f} s for {rows:,}" for rows, taken in times.items())
        report(
            "Growth",
            measured,
            "at most 12 times as long for 10 times the rows",
            times[ROWS] <= 12 * times[100_000],
        )
        loaded = load_history(path, **SETTINGS)
        print(f"A change of setting, on a million rows: {seconds(lambda: estimate_demand(*loaded), 3):.2f} s")


if __name__ == "__main__":
    main()
