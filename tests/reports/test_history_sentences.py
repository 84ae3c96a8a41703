"""What History says of its file."""

from harness.logs import estimate
from sdssp.reports.history.estimate import rows_sentence


def test_the_as_of_date_that_was_assumed_is_shown():
    sentence = rows_sentence(
        estimate("case_id,surgery_date,booked_on,service\nA,2026-03-17,2026-03-02,Ortho")
    )
    assert "2 Mar" in sentence and "assumed" in sentence
