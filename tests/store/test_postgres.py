"""A PostgreSQL database that is not as it should be is explained, and the password is never repeated."""

import socket

import pytest

from sdssp.store.database import open_database
from tests.databases import PASSWORD
from tests.hospitals import block, case, everything, export_file, stored
from tests.support import sdssp


def refusal(url, monkeypatch):
    monkeypatch.setenv("SDSSP_DATABASE_URL", url)
    ran = sdssp("worklist")
    assert (ran.code, "never-in" in ran.err, "a-log" in ran.err) == (2, False, False), ran
    return ran.err


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ("/postgres", "/nowhere", "does not exist on its server"),
        ("//sdssp:", "//nobody:", "user name or the password"),
        (PASSWORD, PASSWORD + "!", "user name or the password"),
        (f":{PASSWORD}", "", "needs a password"),
        (PASSWORD, "never-in@a-log", "%40"),
        ("/postgres", "/postgres?sslmod=require", "Did you mean sslmode?"),
        ("/postgres", f"/postgres?{PASSWORD}=1", "option that is not known"),
        ("/postgres", f"/postgres?sslmode={PASSWORD}", "value of sslmode"),
        ("/postgres", "/postgres?connect_timeout=soon", "value of connect_timeout"),
        ("/postgres", "/postgres?port=x", "SDSSP_DATABASE_URL"),
        ("/postgres", "/postgres?options=-c%20no_such=1", "value of options"),
        ("/postgres", "/postgres?sslmode=require", "does not offer TLS"),
    ],
)
def test_a_slip_in_the_address_is_named(right, wrong, cause, postgres, monkeypatch):
    url = wrong.join(postgres.url("postgres").rsplit(right, 1))
    assert cause in refusal(url, monkeypatch)


@pytest.mark.parametrize(
    ("rule", "user", "cause"),
    [
        ("hostssl all all all scram-sha-256", "sdssp", "sslmode=require"),
        ("host all all all trust", "nobody", "no user of that name"),
    ],
)
def test_a_rule_of_the_server_is_named(rule, user, cause, postgres, monkeypatch):
    rules = postgres.folder / "data/pg_hba.conf"
    usual = rules.read_text()

    def restart(text):
        rules.write_text(text)
        postgres.stop()
        postgres.start()

    restart(rule)
    try:
        assert cause in refusal(postgres.url("postgres").replace("//sdssp:", f"//{user}:"), monkeypatch)
    finally:
        restart(usual)


def test_an_unknown_host_is_named(postgres, monkeypatch):
    def unknown(*_, **__):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    url = postgres.url("postgres").replace("127.0.0.1", "localhost")
    assert "host name" in refusal(url, monkeypatch)


@pytest.mark.parametrize(
    ("encoding", "name", "fits"),
    [("SQL_ASCII", "Łódź", True), ("LATIN1", "Müller", True), ("LATIN1", "Łódź", False)],
)
def test_another_encoding_keeps_a_name_whole_or_says_why_not(
    encoding, name, fits, postgres, monkeypatch, tmp_path
):
    url = postgres.new_database(f"ENCODING {encoding} LOCALE 'C' TEMPLATE template0")
    monkeypatch.setenv("SDSSP_DATABASE_URL", url)
    stored([block()], [case()])
    before = everything()
    (tmp_path / "blocks.csv").write_text(
        f"room,weekday,owner,start,end\nOR 1,Fri,{name},08:00,16:00\n", "utf-8"
    )
    (tmp_path / "cases.csv").write_bytes(export_file([case(), case(name, name)]))
    for ran in sdssp("setup", tmp_path / "blocks.csv"), sdssp("import", tmp_path / "cases.csv"):
        assert (ran.code, "UTF8" in ran.err) == ((0, False) if fits else (2, True)), ran
    assert name in [row[0] for row in everything()["cases"]] if fits else everything() == before
    open_database(url).engine.dispose()
