"""What a search found, in sentences and rows."""

from datetime import date
from typing import Any

from sdssp.advice.find_time import Found, SearchedDate
from sdssp.common.clock import clock, short_date
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.reports.shared.words import chance, count, duration, listed, percent
from sdssp.reports.today.cautions import caution_sentences
from sdssp.reports.today.conflicts import no_room_because
from sdssp.reports.today.worklist import asking, ground, offer_place
from sdssp.scheduling.feasible import Obstacle
from sdssp.scheduling.offers import Offer
from sdssp.scheduling.release import Why
from sdssp.scheduling.surgery_date import Assignment


def answer(found: Found) -> str:
    """The first sentence: the earliest date that has an option, and its best one."""
    if not found.options:
        first, last = short_date(found.dates[0].day), short_date(found.dates[-1].day)
        dates = f"on {first}" if len(found.dates) == 1 else f"from {first} to {last}"
        return f"No time is on offer for {duration(found.wanted.minutes)} {dates}."
    return _earliest(found.options, "")


def alternative(found: Found) -> str:
    """What else the caller will want to know."""
    if not found.options:
        reserved = [searched for searched in found.dates if searched.opens_on and not searched.is_too_far]
        if not reserved:
            return "Try later dates or fewer minutes. Each date says why it has nothing."
        soonest = min(reserved, key=lambda searched: searched.opens_on or date.max)
        return f"{short_date(soonest.day)}: {why_nothing(soonest, found.wanted)}"
    if is_plain(found.options[0]):
        return ""
    plain = list(filter(is_plain, found.options))
    if plain:
        return _earliest(plain, " without asking" if found.options[0].ask else " that is simply free")
    if all(option.ask for option in found.options):
        return "Every option must be asked for."
    return "No option is simply free, so read each before you take it."


def is_plain(option: Offer) -> bool:
    """Whether it can be taken with nothing to ask, check or weigh."""
    return option.is_sure and option.offered and not option.takes_advised


def _earliest(options: list[Offer], of_kind: str) -> str:
    """The best option is not always its date's first, and then only the date is called the earliest."""
    best = options[0]
    day, place = short_date(best.date), ", ".join([offer_place(best), _whose(best), *_catches(best)])
    starts = [option.start for option in options if option.date == best.date and option.start is not None]
    if best.start is not None and min(starts) < best.start:
        return f"Earliest date{of_kind}: {day}. Best is {place}."
    return f"Earliest{of_kind}: {day}, {place}."


def _whose(option: Offer) -> str:
    if option.ask:
        return f"if {option.ask} agrees"
    if option.next_to and option.offered:
        return _beside_own_case(option, option.next_to)
    if option.why == Why.OWN_BLOCK:
        return "in their own block"
    if option.early:
        return f"in time held by {option.block.owner}, who need not be asked"
    return f"in time released by {option.block.owner}" if option.block.has_owner else "in open time"


def _beside_own_case(option: Offer, other: Assignment) -> str:
    if other.start is None or option.start is None:
        return "beside their own case"
    return "after their own case" if other.start < option.start else "before their own case"


def _catches(option: Offer) -> list[str]:
    catches = []
    if option.is_held_by_choice and option.chance is not None:
        catches.append(f"who has {chance(option.chance)} of needing it")
    if option.takes_advised:
        catches.append(f"at the cost of {count(option.takes_advised, 'waiting case')}")
    if option.cautions:
        catches.append("with a caution")
    return catches


def option_details(option: Offer) -> str:
    """Whose time it is, whether it must be asked for, and the chance that the owner needs it."""
    owner = option.block.owner
    if option.is_held_by_choice:
        need = "may need it" if option.chance is None else f"has {chance(option.chance)} of needing it"
        return f"Released, so open to anyone. But {owner} {need}, and the worklist would hold it."
    sentences = []
    if option.ask:
        sentences.append(f"{asking(option)}.")
    elif option.early:
        sentences.append("Its owner need not be asked.")
    elif option.is_released:
        sentences.append("Released, so no need to ask.")
    sentences.append(ground(option))
    if option.next_to and option.start is not None:
        sentences.append(f"It comes straight {_beside_own_case(option, option.next_to)}.")
    return " ".join(filter(None, sentences))


def option_cautions(option: Offer) -> list[str]:
    """What to know before the option is taken."""
    return [*filter(None, [advice_lost(option)]), *caution_sentences(option.cautions)]


def advice_lost(option: Offer) -> str:
    """The warning that an option takes time advised for waiting cases, or ""."""
    if not option.takes_advised:
        return ""
    cases = count(option.takes_advised, "waiting case")
    return f"It takes time that the worklist advises for {cases}, which may then have no place."


def why_nothing(searched: SearchedDate, wanted: Case) -> str:
    """Why a date has no option."""
    if searched.cause:
        return no_room_because(wanted._replace(surgery_date=searched.day), searched.cause)
    if not searched.opens_on:
        return "The time that fits is reserved for its owners."
    opens = short_date(searched.opens_on)
    if searched.is_too_far:
        return f"Too far off for advice. It can be searched from {opens}."
    return f"The time that fits is reserved. If nothing else books, some should open on {opens}."


def empty_dates(found: Found) -> list[SearchedDate]:
    """Those that need a word, which a day without any block does not."""
    return [searched for searched in found.dates if not searched.options and not is_closed(searched)]


def is_closed(searched: SearchedDate) -> bool:
    """Whether the date has no block at all."""
    return bool(searched.cause and searched.cause.obstacle == Obstacle.NO_BLOCK)


def unknown(wanted: Case) -> str:
    """The warning that the search's surgeon or service is not known."""
    return (
        f"{wanted.surgeon or wanted.service} is not in Set-up and has no recent case, so no block counts as "
        "their own. Check the spelling."
    )


def unchecked(found: Found, hospital: Hospital) -> list[str]:
    """What the search could not check."""
    wanted, lines = found.wanted, []
    if not hospital.vocabulary.has_start_times:
        lines.append("The export has no start times, so only total minutes were checked.")
    sites = hospital.sites_for(wanted)
    if not wanted.site and 0 < len(sites) < len(hospital.sites):
        who = wanted.surgeon or wanted.service
        narrower = sites != hospital.sites_for(wanted._replace(procedure=""))
        does = "has done that procedure" if narrower else "operates"
        lines.append(
            f"The search kept to {listed(sites)}, where {who} {does}. Name a site to search another."
        )
    if not wanted.surgeon:
        lines.append("No surgeon was named, so no surgeon's day was checked.")
    elif not hospital.surgeon(wanted.surgeon):
        lines.append(
            f"{wanted.surgeon} is not among the surgeons in Set-up, so their leave and clinics are unknown."
        )
    if wanted.needs and not hospital.features:
        lines.append("Equipment was not checked. Say what each room has in Set-up, under Rooms.")
    return lines


def option_rows(found: Found) -> list[dict[str, Any]]:
    """The options as a table, for the terminal."""
    return [
        {
            "Date": option.date,
            **({"Site": option.site} if option.site else {}),
            "Room": option.block.room,
            "Start": "" if option.start is None else clock(option.start),
            "Whose time": (option.block.owner or "Open time") + (", released" if option.is_released else ""),
            "Ask first": option.ask or "",
            "Chance that the owner needs it": "" if option.chance is None else percent(option.chance),
            "Caution": " ".join(option_cautions(option)),
        }
        for option in found.options
    ]
