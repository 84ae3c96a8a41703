"""A patient who is planted in an uploaded export reaches no page, no address and no log."""

from datetime import date, timedelta

from harness.driving import go, press, settle, upload, visit, words
from sdssp.actions.setup import save_blocks
from tests.browser.test_morning import exactly
from tests.hospitals import coming_blocks, context
from tests.intake.test_patients import NAME, NUMBER, export_file, leaks


def test_a_planted_patient_is_on_no_page_and_in_no_address_or_log(server, page, tmp_path):
    today = date.today()
    save_blocks(context(today=today), coming_blocks())
    planted = f"{NAME} {NUMBER}"
    row = {"procedure": f"Hernia {planted}", "surgeon": f"S1 {planted}", "Comments": planted}
    data = export_file(row | {"surgery_date": str(today - timedelta(7))}).replace(
        b"2026-03-09", str(today + timedelta(7)).encode()
    )
    (tmp_path / "export.csv").write_bytes(data.replace(b"2026-02-16", str(today - timedelta(14)).encode()))
    page.set_default_timeout(20_000)
    addresses = []
    page.on("request", lambda request: addresses.append(request.url))

    seen = words(upload(visit(page, f"{server.url}/today"), tmp_path / "export.csv"))
    seen += words(press(page, exactly("Import")))
    go(page, "Find time").get_by_role("combobox", name="Surgeon or service").click()
    page.get_by_role("option", name="S1").click()
    settle(page).get_by_role("combobox", name="Procedure").click()
    page.get_by_role("option", name="Hernia").click()
    seen += words(settle(page))

    assert "Hernia" in page.url
    assert leaks(" ".join([seen, page.url, *addresses, server.log]).encode()) == []
