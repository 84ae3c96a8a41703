"""The fields of an export, and the headings under which scheduling systems write them."""

from sdssp.tables.columns import Field

_WHEN = r"(?=.*\b(date|day|dt|datetime|dttm|timestamp|ts|on|at)\b)"
_BOOKING = r"(book|creat|request|listed|listing|entered|entry|posted|added|made\b|scheduling)"
_SURGERY = r"(surgery|surgical|surg|operation|procedure|proc|appointment|appt|tci)"
_OTHER_EVENT = (
    r"(cancel|birth|dob\b|end\b|by\b|updat|modif|last\b|discharg|pre ?op|post ?op|follow|prev"
    r"|report|export|extract|week\b)"
)
_NOT_A_DATE = r"\b(min|mins|minutes|hours|hrs|duration|days?(?= before)|days|[td] \d+)\b"

SURGERY_DATE = Field(
    "surgery_date",
    "surgery date",
    """date of surgery, surg date, operation date, date of operation, op date, procedure date,
    date of procedure, case date, tci date, tci, appointment day, appointment date, appt date,
    theatre date, session date, or date, surgery day, day of surgery, date of service, service date,
    dos, sched start dt tm, surgery date time, op datum, operationsdatum, operatiedatum, date operation,
    date d intervention, date intervention, fecha cirugia, fecha de cirugia, data da cirurgia,
    data intervento""",
    rf"(?!.*\b({_BOOKING}|{_OTHER_EVENT})){_WHEN}.*\b{_SURGERY}\b.*",
    """date, scheduled date, sched date, planned date, scheduled start, scheduled start date, sched start,
    planned start, case start date, scheduled for, booked for, start date, start date time, start,
    booked surgery date, requested surgery date, surgery, datum, fecha, date scheduled, time scheduled""",
    _NOT_A_DATE,
)
BOOKED_ON = Field(
    "booked_on",
    "booking date",
    """booking date, date booked, booked date, date of booking, booked at, booking date time,
    record create date, case created dt tm, create dt tm, date requested, request date, requested on,
    created on, created at, date created, date on list, decision to admit date, dta date, date added,
    added on, add date, date listed, waiting list date, wl date, scheduled day, scheduled on,
    case scheduled on, booking day, booking timestamp, buchungsdatum, anmeldedatum, aanvraagdatum,
    date de reservation, date de demande, fecha de solicitud, fecha de reserva, data de agendamento,
    data prenotazione""",
    rf"(?!.*\b({_OTHER_EVENT}|for\b|(booked|request\w*) (surg|op|proc))){_WHEN}.*\b{_BOOKING}.*",
    """created, creation time, created time, booked, booking, requested, request received, date scheduled,
    date case was scheduled, order date""",
    _NOT_A_DATE,
)
CASE_ID = Field(
    "case_id",
    "case id",
    """or case id, surg case id, surgical case id, case number, case no, case nbr, case num, surg case nbr,
    appointment id, booking id, booking number, surgery id, operation id, log id, case, encounter id, id""",
    never=r"\b(patient|pat|mrn|person|subject|surgeon|provider)\b",
)
SERVICE = Field(
    "service",
    "service",
    """service c name, service name, surgical service, surgeon specialty, treatment specialty, specialty,
    speciality, specialty name, surgical specialty, case service, service line, department, dept""",
    r"(?!.*\b(date|code|id|time)\b).*\b(service|speciali?ty)\b.*",
)
SURGEON = Field(
    "surgeon",
    "surgeon",
    """surgeon code, surgeon id, primary surgeon id, primary physician id, primary surgeon, surgeon name,
    consultant code, consultant, provider id, physician""",
)
ROOM = Field(
    "room",
    "room",
    """room name, operating room, or id, or suite, or room, or name, or, theatre, theater, theatre name,
    operating theatre, room id, room number, room no, or number, suite""",
)
MINUTES = Field(
    "minutes",
    "minutes",
    """total time needed, sched dur, minutes duration, booked time min, booked minutes, scheduled minutes,
    case minutes, scheduled duration, planned duration, estimated duration, duration, case length,
    length, mins, min, hours""",
    r"(?!.*\b(turnover|wait\w*|delay|late|setup|cleanup|stay|anae?sthesia)\b)"
    r".*\b(minutes|mins?|duration)\b.*",
)
STATUS = Field(
    "status",
    "status",
    """sched status c name, case status, booking status, schedule status, scheduling status,
    appointment status, surgery status, status name, status description, status""",
    r"(is |was |case )?(cancel|canceled|cancelled|cancellation)( (yn|y n|ind|indicator|flag|case))?"
    r"|(case|or|sched|booking|appt|surgery|surg|procedure|operation|theatre|current) status( \w+)*",
    "status code, statut, estado, stato, outcome",
)
PRIORITY = Field(
    "priority",
    "urgency or priority",
    """urgency, case priority, case class c name, case class, clinical priority, add on case yn,
    add on ind, add on""",
)
START_TIME = Field(
    "start_time",
    "start time",
    """scheduled start time, scheduled start, sched start dt tm, time scheduled, or schedule, surgery time,
    case start, start, time""",
)
KIND = Field(
    "kind",
    "primary or secondary",
    """primary or secondary, primary secondary, demand type, demand, is primary, is secondary, primary,
    secondary, in block, out of block, block status, queue, request queue, booking type, case type,
    type, class, category""",
)
DAYS_BEFORE = Field(
    "days_before",
    "days before",
    "days before surgery, day before, days prior, days out, days to surgery, days until surgery, lead days",
)
PRIMARY = Field(
    "primary",
    "primary cases",
    "primary cases, primary count, primary arrivals, primary bookings, primary demand",
    vague="new bookings, bookings, new cases, cases, count, arrivals",
)
SECONDARY = Field(
    "secondary",
    "secondary cases",
    "secondary cases, secondary count, secondary arrivals, secondary bookings, secondary demand",
)
FINAL = Field(
    "final",
    "final total",
    "actual, final total, actual cases, actual total, actuals, final count, total, performed",
)
