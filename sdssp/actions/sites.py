"""Learning at which sites each surgeon works."""

from dataclasses import replace
from datetime import date

from sdssp.hospital.hospital import Hospital
from sdssp.hospital.records import Imports
from sdssp.hospital.sites import Work
from sdssp.store.records import Records


def relearn_sites(records: Records) -> None:
    """Store where each surgeon has done each procedure, by the stored cases and the rooms' sites."""
    hospital, history = records.get(Hospital), []
    if hospital.sites:
        for surgeon, procedure, room, is_done in records.work_done(records.get(Imports).as_of or date.min):
            history.append(Work(surgeon, procedure, hospital.site_of(room), is_done))
    rules = hospital.site_rules.learned_from(history)
    if rules != hospital.site_rules:
        records.put(replace(hospital, site_rules=rules))
