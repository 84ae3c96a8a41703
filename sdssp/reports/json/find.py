"""The object of `sdssp find --json`."""

from datetime import date
from typing import Any

from sdssp.advice.find_time import Found, SearchedDate
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.reports.find.options import answer, why_nothing
from sdssp.reports.json.worklist import option_json
from sdssp.scheduling.offers import Offer


def find_json(found: Found, hospital: Hospital, today: date) -> dict[str, Any]:
    """A search's answer and options."""
    return {
        "date": today.isoformat(),
        "answer": answer(found),
        "options": [_option(option, hospital) for option in found.options],
        "empty_dates": [
            _empty_date(searched, found.wanted) for searched in found.dates if not searched.options
        ],
    }


def _option(option: Offer, hospital: Hospital) -> dict[str, Any]:
    return option_json(option, hospital) | {
        "released": option.is_released,
        "hold_advised": option.is_held_by_choice,
        "takes_advised": option.takes_advised,
    }


def _empty_date(searched: SearchedDate, wanted: Case) -> dict[str, Any]:
    return {
        "date": searched.day.isoformat(),
        "reason": why_nothing(searched, wanted),
        "opens_on": searched.opens_on and searched.opens_on.isoformat(),
    }
