"""Columns that say who a patient is, told from their headings. Their cells are never stored or shown."""

import re

from sdssp.tables.columns import spelt_out, squeezed

FEWEST_CASES = 3  # a value that fewer cases have may be about one patient

_PATIENT = r"patient\w*|pat|pt|pacientes?|paziente|pacjent\w*|person|subject|client|member|guardian|guarantor"
# "Patient Class" and "Patient In Room" say something about the case.
_OF_THE_CASE = (
    r"class|type|status|category|in|into|out|left|enter\w*|room|service|speciali?ty|priority|cancelled"
    r"|position|arriv\w*|ready|sent|booked|scheduled|surgery|minutes|count|patients"
    r"|duration|appt|appointment|proc|procedure|surg|tci|booking|created|entry|request\w*"
)
_NAME = (
    r"((first|last|full|given|family|middle|maiden|preferred|legal|sur|fore|nick|f|l|vor|nach|achter|voor)"
    r" ?)?(names?|naam)( (first|last|full|formatted))*|initials|(pre)?nom( et| de famille| complet)?"
    r"|nombres?( completo| y)?|apellidos?|(cog|sobre)?nome( completo)?|nazwisko|imie|(efter|for)?na[mv]n"
)
_BIRTH = r"dob|d o b|\w*birth\w*|born|geb(urts\w*|oorte\w*| datum| date)|naissance|ddn|nas?cimi?ento|nascita"
_IDENTIFIER = (
    r"mrn|medical record|med rec|nhs|urn|ssn|social security|nhi|pid|empi|ipp|nir|bsn|dni|cpf|cpr|nhc|pesel"
    r"|(chi|hospital|hosp|unit|chart|health ?card|insurance|policy|ur|pas|medicare|medicaid|national"
    r"|passport|case ?note) ?number|(national|insurance) id|nhs ?(no|number)|personnummer|codice fiscale"
    r"|historia clinica|prontuario|versicherten\w*|next of kin|nok|emergency contact"
    rf"|{_BIRTH}"
)
_CONTACT = (
    r"\w*phone\w*|tel|telefo\w*|mobile|cell(?! saver)|e ?mail|contact number|add?ress?e?|addr|anschrift"
    r"|street|strasse|direccion|endereco|indirizzo|post ?code|postal|zip|zipcode|plz"
)
_OTHER_SCRIPTS = "患者|氏名|姓名|生年月日|出生|住所|電話|电话|환자|성명|생년월일|пациент|фио|фамилия|рождения"
_NOTES = (
    r"comments?|notes?|remarks?|free ?text|memo|narrative|instructions?|message|additional info\w*"
    r"|bemerkung\w*|kommentar\w*|notiz\w*|commentaires?|remarques?|observa[cz]\w*|comentarios?|opmerking\w*"
)
_VISIT = (
    r"\b(csn|fin|har|nda|fallnummer|fallnr|fall (number|id))\b|^(encounter|visit|account|episode)$"
    r"|(encounter|encntr|enc|visit|account|acct|episode|spell|admission|attendance|financial)"
    r" ?(id|number|key|no)\b"
)


def identifies_patient(heading: str) -> bool:
    """Whether the column holds a name, a record number, a date of birth, or a way to reach someone."""
    spelt = spelt_out(heading)
    if re.search(rf"\b({_IDENTIFIER}|{_CONTACT})\b|{_OTHER_SCRIPTS}", spelt):
        return True
    if re.fullmatch(rf"(({_NAME}) ?)+(\d| column \w+)?", spelt[:40]):
        return True
    if re.match(r"(pat|pt|patient)(name|id|no|nr|num)", squeezed(heading)):
        return True
    if not re.search(rf"\b({_PATIENT})\b", spelt):
        return False
    return not re.search(rf"\b({_OF_THE_CASE})\b", spelt) or bool(re.search(r"(?<! c) name\b", spelt))


def may_identify_patient(heading: str) -> bool:
    """Whether the column holds the number of a visit or an account, which leads to the patient."""
    return bool(re.search(_VISIT, spelt_out(heading)))


def names_patient(heading: str) -> bool:
    """Whether the column holds what other cells may repeat of a patient: a name, a number or an address."""
    return identifies_patient(heading) and not re.search(rf"\b({_BIRTH})\b", spelt_out(heading))


def holds_notes(heading: str) -> bool:
    """Whether people type what they like in the column, which may be anything about the patient."""
    return bool(re.search(rf"\b({_NOTES})\b", spelt_out(heading)))
