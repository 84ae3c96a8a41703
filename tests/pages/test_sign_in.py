"""What every page checks before it runs."""

from types import SimpleNamespace

from sdssp.server.access import sign_out
from tests.hospitals import everything, seed_database


def test_a_button_does_nothing_after_a_sign_out_elsewhere(open_page):
    seed_database()
    app, before = open_page("today", "scheduler"), everything()
    sign_out(app.user)
    assert "You have been signed out" in app.labelled("button", "Accept all").click().run().words
    assert everything() == before


def test_a_cookie_that_only_streamlit_understands_opens_no_page(open_page, monkeypatch):
    seed_database()
    cookies = SimpleNamespace(to_dict=lambda: {"_streamlit_user": "in a later form"})
    monkeypatch.setattr("streamlit.context", SimpleNamespace(cookies=cookies))
    words = open_page("today", "scheduler").words
    assert "does not understand the sign-in cookie" in words
    assert "CASE" not in words
