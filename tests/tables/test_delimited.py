"""The quick ways of reading a large file agree with the careful ones."""

from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st

from harness.logs import as_csv, counted_by_hand, estimate, make_log, rates_of
from sdssp.tables.delimited import Delimited
from sdssp.tables.ledger import Fate

CELLS = st.sampled_from(["", "a", "12", '"a,b"', '"a\nb"', '"a\n\nb"', '"a ""b"""', '5" pin', '"open'])
ROWS = st.lists(st.lists(CELLS, min_size=2, max_size=4).map(",".join), min_size=1, max_size=8)


@settings(max_examples=300)
@given(ROWS, st.sampled_from(["", "\n"]))
def test_arrow_finds_the_same_lines_and_cells(rows, end):
    grid = Delimited(("x,y,z\n" + "\n".join(rows) + end).encode(), ",")

    def read():
        body = grid.body(1, 3, [0, 1, 2])
        return body.lines.tolist(), [[cell.strip() for cell in column.to_pylist()] for column in body.columns]

    quick = read()
    with patch.object(Delimited, "_with_arrow", return_value=None):
        assert quick == read()


def test_totals_are_found_in_a_large_file_with_empty_columns():
    log = make_log({("Urology", 0): [40] * 5}, weeks=8)
    text = as_csv([row | {"room": "", "minutes": ""} for row in log]) + ",,,Urology total,,1234,\n"
    assert rates_of(text) == counted_by_hand(log)
    assert estimate(text).ledger.reasons(Fate.NOT_DATA, Fate.UNREADABLE) == {"A total": 1}
