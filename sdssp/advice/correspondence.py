"""The morning's asks and requests: what awaits an answer, and what came back."""

from dataclasses import dataclass
from datetime import date, timedelta

from sdssp.common import limits
from sdssp.hospital.correspondence.ask import Ask
from sdssp.scheduling.schedule import Schedule


@dataclass(frozen=True)
class Correspondence:
    """Those of coming dates. An open one whose time has gone is listed as it stands, without a hold."""

    requests: list[Ask]  # that await a scheduler, the nearest date first
    awaited: list[Ask]  # that await an owner
    ended: list[Ask]  # lately, and not by a scheduler's own click. The latest first.


def correspondence(schedule: Schedule, site: str = "") -> Correspondence:
    """That of the whole hospital, or of one site."""
    hospital, today = schedule.hospital, schedule.today
    asks = [ask for ask in hospital.asks if ask.date >= today and site in ("", hospital.site_of(ask.room))]
    open_asks = sorted((ask for ask in asks if ask.is_open(today)), key=lambda ask: ask.date)
    ended = [ask for ask in reversed(asks) if _is_news(ask, today)]
    return Correspondence(
        [ask for ask in open_asks if ask.kind == "request"],
        [ask for ask in open_asks if ask.kind == "ask"],
        sorted(ended, key=lambda ask: ask.ended_on or today, reverse=True),
    )


def _is_news(ask: Ask, today: date) -> bool:
    if ask.is_open(today) or (ask.ended_on or date.min) <= today - timedelta(limits.ANSWER_NEWS_DAYS):
        return False
    state = ask.state_on(today)
    if ask.kind == "request":
        return state in ("lapsed", "withdrawn")
    if ask.kind == "reminder":
        return state in ("yes", "no")
    return ask.sent_on is not None and state not in ("withdrawn", "declined")
