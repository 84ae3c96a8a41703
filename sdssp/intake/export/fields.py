"""The fields of an export, and the words by which scheduling systems name them.

Patterns see a heading in lower case with its abbreviations spelt out, so SCHED_DUR is "scheduled duration".
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from sdssp.intake.export.privacy.patients import identifies_patient
from sdssp.tables import columns
from sdssp.tables.columns import VAGUE, Holds, Mismatch, spelt_out

_LAST_RANK = VAGUE + 1  # after every heading that a field lists


class CaseField(columns.Field):
    """A field of a case. It never takes a column that says who the patient is."""

    def rank(self, heading: str) -> float | None:
        """How surely the heading is this field's. None if it is not, or identifies patients."""
        rank = super().rank(heading)
        return None if rank is None or identifies_patient(heading) else rank

    def check(self, heading: str) -> None:
        """Refuse a column that identifies patients, even if the user chose it."""
        if identifies_patient(heading):
            raise Mismatch(
                f'The column "{heading[:40]}" seems to identify patients, so it is never read. Match another '
                f"column to the {self.label}, or rename this one if it holds something else."
            )


class _EndField(CaseField):
    def candidates(self, headings: Sequence[str]) -> dict[str, float]:
        """Beside a planned start, a plain "Start Time" is what really happened, and so is "End Time"."""
        starts, found = START_TIME.candidates(headings), super().candidates(headings)
        has_planned = any(map(START_TIME.prefers, starts))
        has_plain = any("start" in name.lower() and not START_TIME.prefers(name) for name in starts)
        if has_planned and has_plain:
            return {name: rank for name, rank in found.items() if self.prefers(name)}
        return found


class _LengthField(CaseField):
    def candidates(self, headings: Sequence[str]) -> dict[str, float]:
        """A planned end gives the planned length, so an actual length is not needed."""
        planned = any(map(END_TIME.prefers, END_TIME.candidates(headings)))
        found = super().candidates(headings)
        return {name: rank for name, rank in found.items() if not (planned and is_actual(name))}


class _RoomField(CaseField):
    def candidates(self, headings: Sequence[str]) -> dict[str, float]:
        """A location is the room only if nothing else is, since beside a room it names the site."""
        found = super().candidates(headings)
        rooms = {name: rank for name, rank in found.items() if "location" not in spelt_out(name)}
        return rooms or found


class _SiteField(CaseField):
    def candidates(self, headings: Sequence[str]) -> dict[str, float]:
        """A location is the site only if another column is the room."""
        rooms = ROOM.candidates(headings)
        room = min(rooms, key=rooms.__getitem__, default="")
        return {name: rank for name, rank in super().candidates(headings).items() if name != room}


class _ActualRoomField(CaseField):
    def candidates(self, headings: Sequence[str]) -> dict[str, float]:
        """It needs a planned room beside it. If that one says it is planned, a plain "Room" is the actual."""
        rooms = ROOM.candidates(headings)
        planned = [name for name in rooms if not is_actual(name)]
        found = super().candidates(headings) if planned else {}
        if any(map(ROOM.prefers, planned)):
            found |= {name: _LAST_RANK for name in planned if not ROOM.prefers(name)}
        return found


class _ActualTimeField(CaseField):
    def candidates(self, headings: Sequence[str]) -> dict[str, float]:
        """Beside a planned start, "Surgery Start" and "Surgery End" are what really happened."""
        found = super().candidates(headings)
        if any(map(START_TIME.prefers, START_TIME.candidates(headings))):
            edge = "start" if self.key == "time_in" else "end"
            pattern = rf"(surg|surgery|case|operation|op|procedure|proc) {edge}( date)?( time)?"
            found |= {name: _LAST_RANK for name in headings if re.fullmatch(pattern, spelt_out(name))}
        return found


def is_actual(heading: str) -> bool:
    """Whether the heading says that its column holds what happened, and not what was booked."""
    return bool(re.search(_ACTUAL, spelt_out(heading)))


def _has(*patterns: str, without: str = "") -> str:
    """Fits a heading that has a word of each pattern, in any order, and no word that starts as `without`."""
    needed = "".join(rf"(?=.*\b(?:{pattern})\b)" for pattern in patterns)
    barred = rf"(?!.*\b(?:{without}))" if without else ""
    return f"{needed}{barred}.*"


_PLANNED = (
    r"\b(scheduled|booked|planned|estimated|expected|projected|proj|intended|allocated|allotted|needed"
    r"|slot|geplant\w*|soll|gepland\w*|prevue?|previst[ao]|programad[ao]|estimad[ao])\b|^plan|予定"
)
_ACTUAL = (
    r"\b(actual|real|reel\w*|ist|tatsachlich\w*|werkelijk\w*|effettiv\w*|elapsed|performed|recorded|used|wheels"
    r"|incision|cut|knife|skin)\b|^actual"
)
_OTHER_PHASE = (
    r"ana?es|pacu|recovery|pre ?op|post ?op|holding|set ?up|clean|turn|prep\b|block|shift|tourniquet"
)
_DAY = r"date|day|on|at|when|datum|fecha|data"
_BOOKING = r"book\w*|creat\w*|request\w*|listed|listing|entered|entry|posted|added|made|scheduling"
_SURGERY = r"surgery|surgical|surg|sx|operation|op|procedure|proc|appointment|appt|tci|intervention"
_MOVED = r"re ?sched\w*|re ?book\w*|moved"
_ORIGINAL = r"original|previous|prev|prior|initial|old|former"
_OTHER_DAYS = r"alt|alternat\w*|other|acceptable|backup|possible"
_OTHER_EVENT = (
    rf"cancel|remov|birth|dob\b|end\b|by\b|updat|modif|last\b|discharg|pre ?op|post ?op|follow|report|export"
    rf"|extract|week\b|(?:{_MOVED}|prev\w*|{_OTHER_DAYS})\b"
)
# Words that systems put before "room" or "surgeon", to say whose it is.
_WHOSE = rf"scheduled|planned|booked|assigned|actual|case|session|list|theatre|operating|or|ot|{_SURGERY}"
_ROOM = (
    rf"(({_WHOSE}|allocated|intended|performed|used|real|final) )*"
    r"(room|theatre|theater|or|ot|suite|(?<=\w )location)"
    r"( (id|name|nm|number|code|description|assigned|mnemonic|display|scheduled|planned|booked|actual|used))*"
)
_OF_A_PERSON = r"( (id|code|number|full|last|name|nm|surname))"
_NOT_A_DATE = r"\b(minutes|hours|duration|days?(?= before)|days|[td] \d+)\b"

SURGERY_DATE = CaseField(
    "surgery_date",
    "surgery date",
    """date of surgery, surg date, operation date, date of operation, op date, procedure date,
    date of procedure, case date, tci date, tci, appointment day, appointment date, appt date,
    theatre date, session date, or date, surgery day, day of surgery, date of service, service date,
    dos, sched start dt tm, surgery date time, op datum, operationsdatum, operatiedatum, date operation,
    date d intervention, date intervention, fecha cirugia, fecha de cirugia, data da cirurgia,
    data intervento, ok datum, op tag, 手術日""",
    _has(_DAY, _SURGERY, without=f"{_BOOKING}|{_OTHER_EVENT}")
    + "|"
    + _has(
        "date", "scheduled|planned|booked", f"start|{_SURGERY}", without=f"booked (date|on)|{_OTHER_EVENT}"
    ),
    """date, scheduled date, sched date, planned date, scheduled start, scheduled start date, sched start,
    planned start, case start date, scheduled for, booked for, start date, start date time, start,
    booked surgery date, requested surgery date, surgery, datum, fecha, data, date scheduled, time scheduled,
    scheduled date time, date time, scheduled start time, planned start time, booked start, case start,
    projected start, or schedule, start time, list date""",
    _NOT_A_DATE,
    avoid=rf"{_ACTUAL}|\b({_ORIGINAL})\b",
    holds=Holds.DATE,
)
BOOKED_ON = CaseField(
    "booked_on",
    "booking date",
    """booking date, date booked, booked date, date of booking, booked at, booking date time,
    record create date, case created dt tm, create dt tm, date requested, request date, requested on,
    created on, created at, date created, case created, date on list, decision to admit date, dta date,
    added to list, added to waiting list,
    date added, added on, add date, date listed, waiting list date, wl date, scheduled day, scheduled on,
    case scheduled on, booking day, booking timestamp, buchungsdatum, anmeldedatum, aanvraagdatum,
    date de reservation, date de demande, fecha de solicitud, fecha de reserva, data de agendamento,
    data prenotazione""",
    _has(_DAY, _BOOKING, without=rf"{_OTHER_EVENT}|for\b|start|(booked|request\w*) (surg|op|proc)")
    + rf"|(case|booking|record|request|order|{_SURGERY}) (creat\w*|entered|made|posted|added)( time)?",
    """created, creation time, created time, booked, booking, requested, request received, date scheduled,
    date case was scheduled, order date, case booked, case requested, entered, posted, listed, added,
    booking time, time booked, booked time""",
    _NOT_A_DATE,
    holds=Holds.DATE,
)
CASE_ID = CaseField(
    "case_id",
    "case id",
    """or case id, surg case id, surgical case id, case number, case no, surg case nbr, appointment id,
    booking id, booking number, surgery id, operation id, log id, case, id, op nummer, fallnummer""",
    r"((or|surg|surgical|surgery|theatre|scheduled) )?"
    r"(case|booking|operation|op|surgery|appt|appointment|log)"
    r" (id|number|ref|reference|key|identifier)( formatted)?",
    "encounter id, encounter number, visit id, visit number, csn, account number",
    r"\b(patient|pat|mrn|person|subject|surgeon|provider)\b",
)
SERVICE = CaseField(
    "service",
    "service",
    """service c name, service name, surgical service, surgeon specialty, treatment specialty, specialty,
    speciality, specialty name, surgical specialty, case service, service line, department, dept""",
    _has("service|svc|speciali?ty", without=r"(date|code|id|time)\b"),
    """specialty code, service code, treatment function, spec, discipline, division, fachabteilung,
    fachrichtung, abteilung, specialite, especialidad, especialidade, servicio, specialisme, specialita,
    診療科""",
    avoid=r"\b(ana?es\w*|referring|admitting)\b",
)
SURGEON = CaseField(
    "surgeon",
    "surgeon",
    """surgeon code, surgeon id, primary surgeon id, primary physician id, primary surgeon, surgeon name,
    consultant code, consultant, provider id, physician""",
    rf"((primary|lead|main|attending|responsible|performing|listing|first|{_WHOSE}) )*"
    r"(surgeon|consultant|physician|provider|clinician)"
    r"( (1|id|code|number|full|last|name|nm|surname|description|mnemonic|primary|lead|main))*",
    "doctor, attending, operator, operateur, chirurg, chirurgien, cirujano, cirurgiao, chirurgo, 執刀医",
    avoid=r"\b(session|list|actual)\b",  # a list may be another surgeon's
)
OTHER_SURGEONS = CaseField(
    "other_surgeons",
    "second surgeon",
    "second surgeon, secondary surgeon, surgeon 2, co surgeon, other surgeons, operateur 2, 2 operateur",
    r"(second|2nd|secondary|co|joint|other|additional|assist\w*|asst|first assist\w*) ?"
    rf"(surgeon|consultant|physician|provider)s?{_OF_A_PERSON}*"
    rf"|(surgeon|consultant|physician|provider) ?(2|secondary|second|assisting){_OF_A_PERSON}*",
    often_blank=True,
)
THIRD_SURGEON = replace(
    OTHER_SURGEONS,
    key="third_surgeon",
    label="third surgeon",
    names="surgeon 3",
    pattern=rf"{OTHER_SURGEONS.pattern}|((third|3rd|tertiary) surgeon|surgeon ?3){_OF_A_PERSON}*",
)
SITE = _SiteField(
    "site",
    "site",
    "hospital site, facility, campus, hospital, site, site name, location, standort, locatie, sede",
    r"((hospital|theatre|or|operating|treatment|scheduled|case) )?(site|facility|campus|hospital|location)"
    r"( (name|nm|code|description))?|(surgery|surgical) (facility|campus|hospital|location)",
    never=r"^(operating|treatment) site",  # a part of the body
    often_blank=True,
)
ROOM = _RoomField(
    "room",
    "room",
    """room name, operating room, or id, or suite, or room, or name, or, theatre, theater, theatre name,
    operating theatre, room id, room number, room no, or number, suite""",
    _ROOM,
    """saal, op saal, salle, salle d operation, quirofano, sala, sala operatoria, operatiekamer, 手術室,
    location, location name""",
    prefer=_PLANNED,
    avoid=_ACTUAL,
    often_blank=True,
)
ACTUAL_ROOM = _ActualRoomField(
    "actual_room",
    "room really used",
    "actual room, actual theatre, actual or, room used, performed in, done in, ist saal",
    rf"(?=.*(?:{_ACTUAL})){_ROOM}",
    often_blank=True,
)
MINUTES = _LengthField(
    "minutes",
    "minutes",
    """total time needed, total minutes, total duration, total length,
    sched dur, minutes duration, booked time min, booked minutes, scheduled minutes,
    case minutes, scheduled duration, planned duration, estimated duration, duration, case length,
    length, mins, min, hours, dauer, op dauer, plandauer, duree, duracion, duracao, durata, duur""",
    _has(
        "minutes|duration|length|hours|seconds|time (needed|required)|dauer|duree|dura(cion|cao|ta)|duur",
        without=r"turn|wait|delay|late\b|set ?up|clean|stay|los\b|ana?es|pacu|recovery|block|overrun|over\b"
        r"|varian|diff|out of|after|fasting|npo|release|notice|lead\b|start|end\b",
    ),
    """booked time, scheduled time, planned time, estimated time, expected time, allocated time, case time,
    estimated case time, procedure time, operating time, total time, or time, time""",
    prefer=_PLANNED,
    avoid=rf"{_ACTUAL}|\bin (room|or|theatre)\b",
    holds=Holds.LENGTH,
)
# It has no headings of its own: it is found as the twin of the column of minutes.
HOURS = CaseField("hours", "hours, beside the minutes", "", never=".", holds=Holds.LENGTH)
STATUS = CaseField(
    "status",
    "status",
    """sched status c name, case status, booking status, schedule status, scheduling status,
    appointment status, surgery status, status name, status description, status""",
    r"((case|or|scheduled|scheduling|booking|appt|appointment|surgery|surg|procedure|operation|op|theatre"
    r"|current|request|tci|list) )+(status|state)( \w+)*",
    """status code, statut, estado, stato, outcome, case outcome, operation outcome, case progress,
    cancelled, is cancelled, was cancelled, case cancelled, cancel ind, cancel indicator, cancel flag,
    cancel yn, cancelled case""",
    often_blank=True,
)
PRIORITY = CaseField(
    "priority",
    "urgency or priority",
    """urgency, case priority, case class c name, case class, clinical priority, add on case yn,
    add on ind, add on""",
    r"((case|surgery|surgical|surg|booking|scheduled|clinical|operation) )*(priority|urgency)"
    r"( (code|level|name|c name|description|category|type))?",
    "dringlichkeit, prioritat, priorite, prioridad, prioridade, priorita, prioriteit",
    often_blank=True,
)
START_TIME = CaseField(
    "start_time",
    "start time",
    """scheduled start time, scheduled start, sched start dt tm, time scheduled, or schedule, surgery time,
    case start, start, time, beginn, startzeit, uhrzeit, heure, heure de debut, debut, hora, hora de inicio,
    inicio, ora inizio, starttijd""",
    _has(
        "start|beginn|debut|inicio|inizio",
        without=rf"{_OTHER_PHASE}|delay|late|minutes|session|list|on time|original|{_OTHER_EVENT}",
    )
    + rf"|(?:{_PLANNED}) (time )?in( (room|or|theatre))?( date)?( time)?",
    """scheduled time, planned time, booked time, case time, appointment time, appt time, procedure time,
    operation time, op time, or time, tci time, slot, time slot, slot time, from, time from,
    scheduled date time""",
    _ACTUAL,
    prefer=rf"^(?!booked time$).*(?:{_PLANNED})",  # Booked Time may be when the booking was made
    holds=Holds.TIME,
    date_key="surgery_date",
)
END_TIME = _EndField(
    "end_time",
    "end time",
    "scheduled end time, scheduled end, end, case end, ende, endzeit, heure de fin, hora de fin, eindtijd",
    _has("end|ende", without=rf"{_OTHER_PHASE}|delay|late|minutes|session|list|week|report|{_ORIGINAL}")
    + rf"|(?:{_PLANNED}) (time )?out( of)?( (room|or|theatre))?( date)?( time)?",
    "to, time to, until, fin",
    _ACTUAL,
    prefer=_PLANNED,
    holds=Holds.TIME,
)
TIME_IN = _ActualTimeField(
    "time_in",
    "time into the room",
    "in room, wheels in, in room time, patient in room, in or, in theatre, into theatre, room in, actual in",
    _has(
        "in|into|enter|entered|entry",
        "room|or|theatre|wheels",
        without=f"{_OTHER_PHASE}|out|minutes|duration",
    ),
    "actual start, actual start time, actual start date time, start time actual, in time, in",
    _PLANNED,
    holds=Holds.TIME,
    often_blank=True,
)
TIME_OUT = _ActualTimeField(
    "time_out",
    "time out of the room",
    "out of room, wheels out, out room, patient out of room, out of or, out of theatre, room out, actual out",
    _has("out|left|leave|exit", "room|or|theatre|wheels", without=rf"{_OTHER_PHASE}|in\b|minutes|duration"),
    "actual end, actual end time, actual end date time, end time actual, out time, out",
    _PLANNED,
    holds=Holds.TIME,
    often_blank=True,
)
PROCEDURE = CaseField(
    "procedure",
    "procedure",
    "procedure name, primary procedure, procedure description, operation, operation name, cpt description",
    r"((primary|main|planned|scheduled|intended|proposed|surgical|or|case) )*"
    r"(procedures?|proc|operation|opcs|cpt)"
    r"( (1|name|nm|description|text|display|code))*",
    "surgery, eingriff, intervention, procedimiento, procedimento, intervento, ingreep, 術式",
)
GROUP = CaseField(
    "group",
    "surgeons' group",
    "surgeon group, surgical group, physician group, provider group, practice group, group name",
    vague="practice, practice name, firm, surgical team",
    often_blank=True,
)
NEEDS = CaseField(
    "needs",
    "what the room must have",
    "equipment, special equipment, special needs, requires, requirements, room needs, room requirements",
    r"((special|required|requested|case|room) )*(equipment|equip|resources?)"
    r"( (needed|needs|required|requested|list))?",
    often_blank=True,
)
CANCELLED = CaseField(
    "cancelled",
    "cancelled (yes or no)",
    "is cancelled, cancel ind, cancel flag, cancel yn, storniert, abgesagt, annule, cancelado, geannuleerd",
    rf"((is|was|has|been|case|booking|flag|flg|ind|indicator|{_SURGERY}) )*(cancelled|voided|deleted)"
    r"( (yn|y n|yes number|ind|indicator|flag|flg|fl|case))*",
    "active, is active, active ind, active indicator, active flag, active yn, case active",
    holds=Holds.FLAG,
    often_blank=True,
)
CANCELLED_ON = CaseField(
    "cancelled_on",
    "cancellation date",
    "cancel date, date cancelled, cancelled at, removal date, stornodatum, absagedatum, date d annulation",
    _has(r"cancelled|remov\w*|voided", f"{_DAY}|time", without=r"reason|by\b|day of|on( the)? day|same day"),
    "cancelled, case cancelled, removed",
    _NOT_A_DATE,
    holds=Holds.DATE,
    often_blank=True,
)
CANCEL_REASON = CaseField(
    "cancel_reason",
    "reason for cancelling",
    "cancellation reason, removal reason, reason cancelled, stornogrund, absagegrund, motif d annulation",
    _has(r"cancelled|remov\w*|void\w*", "reason|code|cause|type|why", without="date"),
    "cancelled by",
    often_blank=True,
)
MOVED_ON = CaseField(
    "moved_on",
    "date rescheduled",
    "rescheduled on, date rescheduled, reschedule date, rescheduled at, date moved",
    _has(_MOVED, _DAY, without=r"from\b|to\b|for\b|reason|by\b"),
    "rescheduled, moved, last rescheduled",
    _NOT_A_DATE,
    holds=Holds.DATE,
    often_blank=True,
)
ORIGINAL_DATE = CaseField(
    "original_date",
    "original date",
    "original surgery date, rescheduled from, moved from, previous date, originally scheduled for",
    _has(_ORIGINAL, "date", without=f"{_BOOKING}|cancel|auth|dta|decision|refer|consult|visit|assess")
    + "|"
    + _has(_MOVED, "from"),
    holds=Holds.DATE,
    often_blank=True,
)
OTHER_DATES = CaseField(
    "other_dates",
    "other acceptable dates",
    "alternate dates, alternative dates, acceptable dates",
    _has(_OTHER_DAYS, "dates?"),
    holds=Holds.DATES,
    often_blank=True,
)
KIND = CaseField(
    "kind",
    "primary or secondary",
    """primary or secondary, primary secondary, demand type, demand, is primary, is secondary, primary,
    secondary, in block, out of block, block status, queue, request queue, booking type, case type,
    type, class, category""",
)
DAYS_BEFORE = CaseField(
    "days_before",
    "days before",
    "days before surgery, day before, days prior, days out, days to surgery, days until surgery, lead days",
)
PRIMARY = CaseField(
    "primary",
    "primary cases",
    "primary cases, primary count, primary arrivals, primary bookings, primary demand",
    vague="new bookings, bookings, new cases, cases, count, arrivals",
)
SECONDARY = CaseField(
    "secondary",
    "secondary cases",
    "secondary cases, secondary count, secondary arrivals, secondary bookings, secondary demand",
)
FINAL = CaseField(
    "final",
    "final total",
    "actual, final total, actual cases, actual total, actuals, final count, total, performed",
)
