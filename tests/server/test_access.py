import pytest

from harness.servers import address_of, sign_in_environment
from sdssp.common.errors import NotAllowed
from sdssp.common.roles import Person, Role
from sdssp.server.access import person_of
from sdssp.server.settings import sign_in_settings

HOUR = 3600


def admitted(now=1, environment=None, **claims):
    complete = sign_in_environment("https://sdssp.hospital.example", "https://login.hospital.example")
    usual = {"is_logged_in": True, "sub": "u1", "iat": 0, "exp": HOUR}
    usual |= {"email": address_of("viewer"), "email_verified": True}
    return person_of(usual | claims, sign_in_settings(complete | (environment or {})), now)


@pytest.mark.parametrize("role", [Role.VIEWER, Role.SCHEDULER, Role.ADMINISTRATOR])
def test_a_verified_address_gives_its_role_in_any_case(role):
    address = address_of(role.name.lower())
    assert admitted(email=address.upper()) == Person(address, role, address)


@pytest.mark.parametrize("flag", [False, "false", None, ""])
def test_an_unverified_address_gives_no_role(flag):
    with pytest.raises(NotAllowed, match="has not verified"):
        admitted(email=address_of("administrator"), email_verified=flag)


def test_a_lookalike_address_gives_no_role():
    with pytest.raises(NotAllowed, match="no role"):
        admitted(
            email="\N{KELVIN SIGN}@hospital.example", environment={"SDSSP_VIEWERS": "k@hospital.example"}
        )


def test_an_address_cannot_stand_for_a_group():
    with pytest.raises(NotAllowed, match="no role"):
        admitted(email="group:or-desk")


@pytest.mark.parametrize(
    ("claim", "claims"),
    [
        ("", {"groups": ["staff", "or-desk"]}),
        ("", {"groups": "or-desk"}),
        ("realm_access.roles", {"realm_access": {"roles": ["or-desk"]}}),
        ("https://hospital.example/groups", {"https://hospital.example/groups": ["or-desk"]}),
    ],
)
def test_a_group_gives_its_role_and_the_highest_role_wins(claim, claims):
    assert admitted(environment={"SDSSP_GROUPS_CLAIM": claim}, **claims).role == Role.SCHEDULER


@pytest.mark.parametrize("groups", ["or-desk-visitors", ["or"], {"or-desk": False}, None, [["or-desk"]]])
def test_only_the_whole_name_of_a_group_counts(groups):
    assert admitted(groups=groups).role == Role.VIEWER


def test_without_a_verified_address_the_name_includes_the_subject():
    person = admitted(email_verified=None, groups=["or-desk"], preferred_username="desk")
    assert person == Person("desk (u1)", Role.SCHEDULER)


@pytest.mark.parametrize(
    ("minutes", "expires", "end"),
    [("", HOUR, HOUR), ("480", HOUR, 8 * HOUR), ("5", HOUR, 300), ("", 1e9, 24 * HOUR)],
)
def test_a_session_ends(minutes, expires, end):
    environment = {"SDSSP_SESSION_MINUTES": minutes}
    assert admitted(end - 1, environment, exp=expires).role == Role.VIEWER
    with pytest.raises(NotAllowed, match="session has ended"):
        admitted(end, environment, exp=expires)


@pytest.mark.parametrize("claims", [{"is_logged_in": False}, {"exp": None}, {"iat": "soon"}])
def test_an_incomplete_sign_in_is_refused(claims):
    with pytest.raises(NotAllowed, match="Sign in"):
        admitted(**claims)


def why_no_role(environment=None, **claims):
    with pytest.raises(NotAllowed, match="no role") as refusal:
        admitted(
            environment=environment, **{"email": address_of("stranger"), "email_verified": None} | claims
        )
    return str(refusal.value)


@pytest.mark.parametrize("overage", [{"_claim_names": {"groups": "src1"}}, {"hasgroups": True}])
def test_too_many_groups_are_named_as_the_cause(overage):
    why = why_no_role(**overage)
    assert "too many groups" in why
    assert "verified" not in why


def test_a_claim_of_groups_that_is_absent_is_named():
    assert "realm_access.roles" in why_no_role({"SDSSP_GROUPS_CLAIM": "realm_access.roles"})
    assert "ID token" not in why_no_role(groups=["staff"])
    assert "ID token" not in why_no_role({"SDSSP_SCHEDULERS": ""})


def test_a_upn_names_a_person_and_gives_a_role_only_if_it_is_trusted():
    adfs = {"email": None, "email_verified": None, "upn": address_of("administrator").upper()}
    assert admitted(groups="or-desk", **adfs) == Person(f"{adfs['upn']} (u1)", Role.SCHEDULER)
    assert "SDSSP_ADDRESS_CLAIM" in why_no_role(**adfs)
    trusted = admitted(environment={"SDSSP_ADDRESS_CLAIM": "upn"}, **adfs)
    assert (trusted.name, trusted.role) == (address_of("administrator"), Role.ADMINISTRATOR)
