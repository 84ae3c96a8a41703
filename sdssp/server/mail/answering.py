"""What a mail's link reaches. Opening it changes nothing, since mail scanners open links."""

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse

from sdssp.common.errors import InputError
from sdssp.server.mail.links import TOKEN, configured_links

_ANSWERS = {b"answer=yes": True, b"answer=no": False}
_CALL = "To change anything, call the scheduling office."


async def answer_link(request: Request) -> HTMLResponse:
    """Show the link's ask, or take the answer that one of its buttons posts."""
    says_yes = None
    # It needs no sign-in, so nothing longer than an answer is read.
    if request.method == "POST" and request.headers.get("content-length") in ("9", "10"):
        says_yes = _ANSWERS.get(await request.body())
    page, status = await run_in_threadpool(_page, request.query_params.get(TOKEN, ""), says_yes)
    return HTMLResponse(page, status, {"cache-control": "no-store"})


def _page(token: str, says_yes: bool | None) -> tuple[bytes, int]:
    # Here, since these load the database's libraries, which the server's start need not wait for.
    from sdssp.actions.offices.answers import Ended, answer_linked, read_linked
    from sdssp.reports.offices.answer_page import notice_page, question_page
    from sdssp.reports.offices.asks import thanks
    from sdssp.store.database import configured_database

    links = configured_links()
    key = links.ask_key(token) if links else None
    if key is None:
        return notice_page("This link is not valid.", "Open it from the mail again, or call us."), 404
    try:
        if says_yes is None:
            return question_page(read_linked(configured_database(), key)), 200
        return notice_page(thanks(answer_linked(configured_database(), key, says_yes)), _CALL), 200
    except Ended as ended:
        return notice_page(ended.cause, _CALL), 410
    except InputError:  # its message may name the database
        return notice_page("No answer can be taken just now.", "Open the link again in a few minutes."), 503
