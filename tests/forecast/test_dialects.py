"""Any dialect gives the clean file's rates, and any input gives a result or a message."""

import json
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harness.logs import (
    LOG,
    RATES,
    as_counts,
    as_csv,
    as_curve,
    as_workbook,
    cells_of,
    estimate,
    rates_of,
)
from sdssp.common.errors import InputError
from sdssp.forecast.estimate.cautions import file_cautions, group_cautions
from sdssp.reports.history import estimate as report
from sdssp.reports.json.history import estimate_json
from tests.forecast.dialects import saved

LAYOUTS = {"case log": LOG, "curve": as_curve(LOG), "counts": as_counts(LOG, 6)}
CLEAN = {"case log": RATES} | {name: rates_of(LAYOUTS[name]) for name in ("curve", "counts")}
SCRAPS = st.one_of(
    st.sampled_from(
        ['"', ",", "\n", "\0", "-1", "1e99", "nan", "9999-12-31", "31/02/2025", "²", "٣", "Total"]
    ),
    st.sampled_from(["", "1980-01-01", "2079-12-31", "0", "0.5", "99999", "Cancelled"]),
    st.text(max_size=12),
)


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=30)
@given(data=st.data())
def test_a_random_dialect_gives_the_same_rates(layout, data):
    content = data.draw(saved(LAYOUTS[layout]))
    assert rates_of(content) == CLEAN[layout]
    assert estimate(content).rows_used == sum(row.get("status") != "Cancelled" for row in LAYOUTS[layout])


def answered(content):
    with suppress(InputError):
        result = estimate(content, by=("weekday",))
        json.dumps(estimate_json(result), allow_nan=False)
        assert 0 < result.rows_used == len(result.history.rows) <= result.rows_read
        assert all(file_cautions(result) + group_cautions(result, result.groups, 4))
        for group in result.groups:
            assert "nan" not in str([report.fit_sentences(group, False), report.rate_rows(result, group)])


@given(st.one_of(st.binary(max_size=300), st.lists(SCRAPS).map("".join).map(str.encode)))
def test_noise_gets_a_message(content):
    with pytest.raises(InputError):
        estimate(content)


@pytest.mark.slow
@settings(max_examples=80)
@given(st.sampled_from(list(LAYOUTS)), st.integers(1, 30), st.data())
def test_spoilt_cells_never_end_in_a_traceback(layout, size, data):
    rows = [dict(row) for row in LAYOUTS[layout][:size]]
    for _ in range(data.draw(st.integers(1, 6))):
        row = rows[data.draw(st.integers(0, size - 1))]
        row[data.draw(st.sampled_from(list(row)))] = data.draw(SCRAPS)
    answered("\n".join(",".join(map(str, row)) for row in cells_of(rows)))


@given(st.sampled_from([0, 1]), st.floats(0, 1), st.integers(0, 3000), st.binary(max_size=8))
def test_a_damaged_file_never_ends_in_a_traceback(kind, place, lost, put):
    content = [as_csv(LOG[:40]).encode(), as_workbook(Cases=cells_of(LOG[:40]))][kind]
    at = int(place * len(content))
    answered(content[:at] + put + content[at + lost :])
