"""A PostgreSQL database that is not as it should be is explained, and the password is never repeated."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.postgres import PASSWORD
from sdssp.store.database import open_database
from tests.hospitals import MONDAY, block, case, everything, export_file, stored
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


def run_sql(url, statements):
    import psycopg

    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statements)
        return cursor.fetchall() if cursor.description else None


def advised(url, monkeypatch):
    monkeypatch.setenv("SDSSP_DATABASE_URL", url)
    try:
        return [advice["case_id"] for advice in sdssp("worklist", "--date", MONDAY, "--json").json["cases"]]
    finally:
        open_database(url).engine.dispose()


def test_it_works_through_pgbouncer_in_transaction_mode(postgres, monkeypatch):
    with postgres.pooled(postgres.new_database()) as url:
        monkeypatch.setenv("SDSSP_DATABASE_URL", url)
        stored([block()], [case()])
        for number in range(2, 9):  # the driver would prepare a statement at its sixth use
            stored([block()], [case(), case("W2", minutes=10 * number)])
            assert sorted(advised(url, monkeypatch)) == ["W1", "W2"]
        assert "does not exist on its server" in refusal(url + "x", monkeypatch)
        assert "ALTER ROLE" in refusal(url + "?options=-c%20search_path=x", monkeypatch)


@pytest.mark.parametrize("level", ["repeatable read", "serializable"])
def test_a_writer_sees_what_the_one_before_it_wrote_whatever_the_default(level, postgres_url):
    name = postgres_url.rpartition("/")[2]
    run_sql(postgres_url, f"ALTER DATABASE {name} SET default_transaction_isolation = '{level}'")
    database = stored([block()], [case()]).database

    def count_as_writer():
        with database.writing() as records:
            return records.count_cases()

    with ThreadPoolExecutor() as pool:
        with database.writing() as records:
            records.add_cases([case("W2")])
            second = pool.submit(count_as_writer)
            while not run_sql(postgres_url, "SELECT 1 FROM pg_locks WHERE NOT granted") and not second.done():
                time.sleep(0.02)
        assert second.result() == 2


@pytest.mark.parametrize("hosts", ["127.0.0.1:{down},127.0.0.1:{up}", "127.0.0.1:{up},127.0.0.1:{down}"])
def test_of_several_hosts_the_one_that_answers_is_used(hosts, postgres, postgres_url, monkeypatch):
    stored([block()], [case()])
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))  # it does not listen
        hosts = hosts.format(down=silent.getsockname()[1], up=postgres.port)
        url = postgres_url.replace(f"127.0.0.1:{postgres.port}", hosts)
        assert advised(url, monkeypatch) == advised(url + "?sslmode=disable", monkeypatch) == ["W1"]


def test_tables_of_another_program_on_the_search_path_are_left_alone(postgres_url, monkeypatch):
    run_sql(postgres_url, 'CREATE SCHEMA "Ours"; CREATE TABLE audit AS SELECT 7 AS theirs')
    assert "another program" in refusal(postgres_url, monkeypatch)
    ours_first, theirs_first = (
        f"{postgres_url}?options=-c%20search_path={path}" for path in ('"Ours",public', 'public,"Ours"')
    )
    monkeypatch.setenv("SDSSP_DATABASE_URL", ours_first)
    stored([block()], [case()])
    assert advised(ours_first, monkeypatch) == ["W1"]
    monkeypatch.setenv("SDSSP_DATABASE_URL", theirs_first)
    stored([block()], [case(), case("W2")])
    assert sorted(advised(theirs_first, monkeypatch)) == ["W1", "W2"]
    assert run_sql(postgres_url, "SELECT * FROM public.audit") == [(7,)]
