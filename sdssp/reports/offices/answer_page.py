"""The page that a mail's link opens. It is made for a phone, has no script, and leads nowhere."""

from sdssp.hospital.correspondence.ask import Ask
from sdssp.reports.offices import asks as words
from sdssp.reports.shared.printable import render


def question_page(ask: Ask) -> bytes:
    """The ask, with its two buttons."""
    return render(
        "answer.html",
        owner=ask.owner,
        heading=words.question(ask),
        detail=words.consequences(ask),
        labels=words.answer_labels(ask),
    )


def notice_page(heading: str, detail: str = "") -> bytes:
    """A page with nothing to press."""
    return render("answer.html", owner="", heading=heading, detail=detail, labels=())
