import pytest

from harness.servers import CLIENT_SECRET, COOKIE_SECRET, sign_in_environment
from sdssp.common.errors import InputError
from sdssp.common.roles import Role
from sdssp.server.settings import REQUIRED, is_loopback, sign_in_settings

COMPLETE = sign_in_environment("https://sdssp.hospital.example", "https://login.hospital.example/staff")


def test_own_machine_needs_no_settings():
    assert sign_in_settings({"SDSSP_DATABASE_URL": "sqlite://", "SDSSP_PUBLIC_URL": " "}) is None


@pytest.mark.parametrize("name", REQUIRED)
def test_a_missing_setting_is_named(name):
    with pytest.raises(InputError, match=f"Also set {name}:"):
        sign_in_settings(COMPLETE | {name: ""})


def test_roles_alone_do_not_fall_back_to_no_sign_in():
    with pytest.raises(InputError, match="partly set up"):
        sign_in_settings({"SDSSP_VIEWERS": "a@hospital.example"})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("SDSSP_PUBLIC_URL", "http://sdssp.hospital.example"),
        ("SDSSP_PUBLIC_URL", "sdssp.hospital.example"),
        ("SDSSP_PUBLIC_URL", "https://hospital.example/sdssp"),
        ("SDSSP_PUBLIC_URL", "https://hospital.example:port"),
        ("SDSSP_OIDC_ISSUER", "http://login.hospital.example"),
        ("SDSSP_COOKIE_SECRET", "short"),
        ("SDSSP_SESSION_MINUTES", "0"),
        ("SDSSP_SESSION_MINUTES", "nan"),
        ("SDSSP_SESSION_MINUTES", "8 hours"),
        ("SDSSP_SESSION_MINUTES", "100000"),
        ("SDSSP_VIEWERS", "surgeons"),
        ("SDSSP_VIEWERS", "*@hospital.example"),
        ("SDSSP_VIEWERS", "a@hospital.example b@hospital.example"),
        ("SDSSP_VIEWERS", "group:"),
    ],
)
def test_a_bad_value_is_refused_by_name(name, value):
    with pytest.raises(InputError, match=name):
        sign_in_settings(COMPLETE | {name: value})


def test_somebody_must_have_a_role():
    with pytest.raises(InputError, match="Nobody could sign in"):
        sign_in_settings({name: COMPLETE[name] for name in REQUIRED})


def test_settings_are_read_as_people_write_them():
    settings = sign_in_settings(
        COMPLETE
        | {
            "SDSSP_PUBLIC_URL": "https://SDSSP.Hospital.example:443/",
            "SDSSP_OIDC_ISSUER": "https://login.hospital.example/staff/.well-known/openid-configuration",
            "SDSSP_VIEWERS": " A@Hospital.example , group: Theatre Staff,",
            "SDSSP_OIDC_SCOPES": "email, groups",
        }
    )
    assert settings.public_url == "https://sdssp.hospital.example"
    assert settings.issuer == "https://login.hospital.example/staff"
    assert settings.members[Role.VIEWER] == {"a@hospital.example", "group:Theatre Staff"}
    assert settings.scopes == "openid email groups"


def test_secrets_are_not_printed():
    printed = repr(sign_in_settings(COMPLETE))
    assert CLIENT_SECRET not in printed
    assert COOKIE_SECRET not in printed


def test_loopback():
    assert all(map(is_loopback, ["127.0.0.1", "127.0.1.1", "::1", "::ffff:127.0.0.1", "LocalHost"]))
    assert not any(map(is_loopback, [None, "", "0.0.0.0", "::", "192.0.2.1", "127.0.0.1.example", "or-desk"]))
