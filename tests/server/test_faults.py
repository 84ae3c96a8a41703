import logging

import pytest
from streamlit.testing.v1 import AppTest

from sdssp.server.logs import keep_data_out_of_logs
from sdssp.ui.shared.faults import APOLOGY


@pytest.fixture(autouse=True)
def careful_log():
    usual = logging.getLogRecordFactory()
    keep_data_out_of_logs()
    yield
    logging.setLogRecordFactory(usual)


def failing_page(expected):
    from sdssp.common.errors import InputError
    from sdssp.ui.shared.faults import faults_shown

    with faults_shown():
        if expected:
            raise InputError("Line 3 has no date.")
        try:
            {}["CASE-4711"]
        except KeyError as error:
            raise RuntimeError("CASE-4711") from error


def test_bad_input_is_shown_and_not_logged(caplog):
    page = AppTest.from_function(failing_page, args=(True,), default_timeout=60).run()
    assert [error.value for error in page.error] == ["Line 3 has no date\\."]
    assert "ERROR" not in caplog.text


def test_a_fault_is_a_calm_sentence_and_the_log_has_its_place_but_no_data(caplog):
    page = AppTest.from_function(failing_page, args=(False,), default_timeout=60).run()
    assert [error.value for error in page.error] == [APOLOGY]
    assert not page.exception
    assert all(
        part in caplog.text for part in ("RuntimeError", "caused by builtins.KeyError", "in failing_page")
    )
    assert "4711" not in caplog.text


def test_other_libraries_log_no_message_either(caplog):
    error = ValueError("password=swordfish")
    logging.getLogger("library").error("Could not connect: %s", error, exc_info=error)
    assert "Could not connect: ValueError" in caplog.text
    assert "swordfish" not in caplog.text
