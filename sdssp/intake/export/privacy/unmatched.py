"""What must be erased when a user takes a column away from a field, since it may have named patients."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from sdssp.hospital.answers import Answers
from sdssp.hospital.case import Case
from sdssp.hospital.hospital import Hospital
from sdssp.hospital.left_out import UNNAMED_NEED
from sdssp.hospital.room import Room
from sdssp.intake.export.privacy.free_text import only_vocabulary, word_keys

# The fields whose text a case holds, and the fact that holds it.
_FACTS = {name: name for name in ("procedure", "needs", "service", "surgeon", "group", "priority", "site")}
_FACTS |= dict.fromkeys(("other_surgeons", "third_surgeon"), "other_surgeons")
_FACTS |= {"actual_room": "actual_room", "status": "unclear_status"}


def unmatched_facts(remembered: Answers, given: Answers) -> set[str]:
    """The facts whose field `given` newly matches to no column."""
    keys = [
        key for key, heading in given.columns.items() if not heading and remembered.columns.get(key) != ""
    ]
    facts = {_FACTS[key] for key in keys if key in _FACTS}
    return facts | {"other_surgeons"} if "surgeon" in facts else facts


def rematched_facts(remembered: Answers, given: Answers, headings: Collection[str]) -> set[str]:
    """The facts of free text that leave a column which the file still has. A renamed one is no such case."""
    now = remembered.updated(given).columns
    return {
        key
        for key in ("procedure", "needs")
        if remembered.columns.get(key) in headings and now.get(key) != remembered.columns[key]
    }


def unscreened_texts(changed: Iterable[tuple[Case, Case]], hospital: Hospital) -> dict[str, set[str]]:
    """By key, the replaced procedures and needs that no export could bring in now, as those of version 2."""
    features = [feature for room in hospital.room_setup.rooms for feature in room.has]
    vocabulary = set(hospital.export.known_words).union(*map(word_keys, [UNNAMED_NEED, *features]))
    found = {}
    for old, new in changed:
        replaced = {old.procedure, *old.needs} - {new.procedure, *new.needs}
        texts = {text for text in replaced if only_vocabulary(text, vocabulary) != text}
        if texts:
            found[old.key] = texts
    return found


def without_values_of(hospital: Hospital, facts: Collection[str]) -> Hospital:
    """The set-up without what it remembers of the values of these facts."""
    answers, vocabulary = hospital.export, hospital.vocabulary
    if "procedure" in facts or "needs" in facts:
        answers = replace(answers, known_words=())
    if "unclear_status" in facts:
        answers = replace(answers, cancelled_values=(), booked_values=())
    if "priority" in facts:
        vocabulary = replace(vocabulary, priorities=())
    if "site" in facts:
        learned = [Room(room.name) for room in hospital.room_setup.rooms if room.is_site_learned]
        hospital = replace(hospital, room_setup=hospital.room_setup.with_sites(learned))
    return replace(hospital, export=answers, vocabulary=vocabulary)
