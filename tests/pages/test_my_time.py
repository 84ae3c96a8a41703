"""My time, the office's role, and the whole round in the demo."""

import pytest
from streamlit.errors import StreamlitAPIException

from dashboard import PAGES
from tests.hospitals import everything
from tests.offices import SURGERY, offices_hospital


def click(page, label):
    return next(button for button in page.button if button.label == label).click().run()


def test_an_office_reaches_only_its_own_pages_and_surgeons(open_page):
    offices_hospital()
    page = open_page(role="urology")
    assert page.title[0].value == "My time"
    for name in set(PAGES) - {"my_time", "find"}:
        with pytest.raises((StreamlitAPIException, ValueError)):
            page.go(name)
    page.query_params.update(surgeon="U2", demo="1", to=str(SURGERY))
    page.go("find")
    assert page.labelled("selectbox", "Surgeon").options == ["U1"]
    assert "PRIVATE" not in page.words and "demo" not in page.session_state
    assert "Held for you" in click(page, "Request").go("my_time").words
    assert "has no role" in open_page(role="stranger").words


def test_without_mail_an_ask_is_marked_as_sent(open_page):
    offices_hospital()
    page = click(open_page("today"), "Ask")
    assert page.get("link_button")[0].proto.url.startswith("mailto:cardiac@hospital.example?subject=")
    assert not any(button.label == "Send ask" for button in page.button)


def test_the_demo_plays_both_sides_and_stores_nothing(open_page):
    page = click(open_page("today"), "Open the demo hospital").go("today")
    page.session_state["today/show"] = "Ask first"
    click(page.run(), "Send ask")
    assert "time is held" in page.words
    assert "You have released" in click(page.go("my_time"), "Yes, release it").words
    assert "that you would have had" in page.expander[-1].label
    click(page.go("find"), "Request")
    assert " requests " in page.go("today").words
    assert not any(everything().values())
