"""The set-up of docs/it/server.md: deploy/nginx.conf with TLS, before two copies on PostgreSQL."""

import re
import shutil
import subprocess
from contextlib import ExitStack

import httpx
import psutil
from playwright.sync_api import expect

from harness import servers
from harness.driving import asleep, download, go, press, settle, sign_in, sign_out, upload, visit, words
from harness.postgres import PASSWORD
from harness.skipping import unavailable
from tests.browser.hospital import MARK, store_hospital, waiting
from tests.support import ROOT


def nginx(folder, port, upstream_ports, changes=None):
    program = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
    if not program or not shutil.which("openssl"):
        unavailable("nginx and openssl are not installed")
    certificate = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem -subj /CN=localhost"
    subprocess.run(["openssl", *certificate.split()], cwd=folder, check=True, capture_output=True)
    site = (ROOT / "deploy/nginx.conf").read_text()
    for written, here in {
        "listen 443": f"listen 127.0.0.1:{port}",
        ":8501;": f":{upstream_ports[0]};",
        ":8502;": f":{upstream_ports[1]};",
        "/etc/ssl/sdssp": str(folder),
        "/var/log/nginx": str(folder),
        **(changes or {}),
    }.items():
        assert written in site
        site = site.replace(written, here)
    buffers = "".join(
        f"{kind}_temp_path {folder};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    main = f"daemon off; master_process off; pid {folder}/pid; events {{}}"
    main += f"http {{ access_log off; {buffers}\n{site} }}"
    (folder / "nginx.conf").write_text(main)
    return servers.running([program, "-e", "stderr", "-c", folder / "nginx.conf"], port)


def test_two_copies_behind_nginx(provider, new_page, postgres_url, tmp_path):
    store_hospital(tmp_path)
    port = servers.free_port()
    url = f"https://localhost:{port}"
    settings = servers.sign_in_environment(url, provider.url)
    with (
        servers.dashboard(settings) as first,
        servers.dashboard(settings) as second,
        nginx(tmp_path, port, [first.port, second.port]),
    ):
        page = sign_in(new_page(ignore_https_errors=True), f"{url}/today", "scheduler")
        assert MARK.encode() in download(page, "Huddle sheet")
        assert all(cookie["secure"] for cookie in page.context.cookies(url))

        # Larger than nginx takes by default.
        heading, *rows = (ROOT / "data/histories/example_case_log.csv").read_text().splitlines()
        padding = "x" * (2_000_000 // len(rows))
        (tmp_path / "large.csv").write_text(
            "\n".join([f"{heading},note", *(f"{row},{padding}" for row in rows)])
        )
        assert "large.csv" in words(upload(go(page, "History"), tmp_path / "large.csv"))

        # When the visitor's copy stops, the other takes over, with the same sign-in and the same data.
        press(go(page, "Today"), "Accept all")
        assert waiting() == []
        busy = max((first, second), key=connections)
        busy.process.terminate()
        busy.process.wait()
        page.reload()
        expect(page.get_by_role("tab", name="To key in")).to_be_visible()

        logs = first.log + second.log + (tmp_path / "sdssp.log").read_text()
        assert "/oauth2callback" in logs
        for private in (MARK, PASSWORD, servers.CLIENT_SECRET, "code=", "ERROR"):
            assert private not in logs


def nginx_by_cookie(folder, port, first, second):
    """nginx keeps a desk on one copy until that copy fails. Here the cookie copy=second chooses."""
    choice = f"map $cookie_copy $copy {{ second 127.0.0.1:{second.port}; default 127.0.0.1:{first.port}; }}"
    by_cookie = {"log_format sdssp": f"{choice} log_format sdssp", "http://sdssp;": "http://$copy;"}
    return nginx(folder, port, [first.port, second.port], by_cookie)


def test_signing_out_ends_the_sign_in_on_every_copy(provider, new_page, postgres_url, tmp_path):
    store_hospital(tmp_path)
    port = servers.free_port()
    url = f"https://localhost:{port}"
    settings = servers.sign_in_environment(url, provider.url)
    with ExitStack() as stack:
        first, second = (stack.enter_context(servers.dashboard(settings)) for _ in range(2))
        stack.enter_context(nginx_by_cookie(tmp_path, port, first, second))

        def use_copy(page, name):
            page.context.add_cookies([{"name": "copy", "value": name, "url": url}])
            return page

        def context():
            return new_page(ignore_https_errors=True)

        page = sign_in(context(), f"{url}/today", "scheduler")
        elsewhere = sign_in(use_copy(context(), "second"), f"{url}/today", "scheduler")
        use_copy(page, "second")
        sleeping = visit(asleep(page.context.new_page()), f"{url}/today")
        watching = visit(page.context.new_page(), f"{url}/today")
        assert (connections(first), connections(second)) == (1, 3)
        with sleeping.expect_download() as started:
            sleeping.get_by_role("button", name="Huddle sheet").click()
        copied = context()
        copied.context.add_cookies(page.context.cookies(url))
        assert MARK in copied.request.get(started.value.url).text()

        sign_out(use_copy(page, "first"))
        assert copied.request.get(started.value.url).status == 403
        sign_in(page, f"{url}/today", "scheduler")
        assert MARK in words(sleeping)
        assert "You have been signed out" in words(press(sleeping, re.compile("^Accept$")))
        assert len(waiting()) == 3
        expect(watching.get_by_text("You have been signed out")).to_be_visible(timeout=60_000)
        assert MARK not in words(settle(watching))
        for name in ("first", "second"):
            assert "You have been signed out" in words(visit(use_copy(copied, name), f"{url}/today"))

        # The new sign-in at this desk goes on, and so does the one at another.
        for left, still_in in ((2, page), (1, elsewhere)):
            press(visit(still_in, f"{url}/today"), re.compile("^Accept$"))
            assert len(waiting()) == left
        assert "ERROR" not in first.log + second.log


def test_while_the_database_is_away_nothing_is_shown_and_a_sign_out_is_kept(
    provider, new_page, postgres, postgres_url, tmp_path
):
    store_hospital(tmp_path)
    with servers.shared_dashboard(provider) as server:
        assignments, leaves = (sign_in(new_page(), f"{server.url}/today", "scheduler") for _ in range(2))
        left_open = visit(leaves.context.new_page(), f"{server.url}/today")
        upload(go(assignments, "History"), ROOT / "data/histories/example_case_log.csv")
        postgres.stop()
        try:
            for page in (press(leaves, "Accept all"), left_open, assignments):
                expect(page.get_by_text("cannot be checked just now")).to_be_visible()
                assert MARK not in words(settle(page))
            leaves.get_by_role("button", name="Sign out").click()
            expect(leaves.get_by_text("close every window of this browser")).to_be_visible()
            expect(left_open.get_by_text("You have been signed out")).to_be_visible()
        finally:
            postgres.start()
        expect(assignments.get_by_text("example_case_log.csv").first).to_be_visible()
        assert len(waiting()) == 3
        server.wait_until_logged("has now taken the sign-out")


def connections(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    return sum(socket.status == "ESTABLISHED" and socket.laddr.port == server.port for socket in sockets)


def test_a_proxy_without_sign_in_is_refused_with_the_remedy(server, new_page, tmp_path):
    port = servers.free_port()
    with nginx(tmp_path, port, [server.port, server.port]):
        response = new_page(ignore_https_errors=True).goto(f"https://localhost:{port}/today")
        assert response.status == 403
        assert "Set up OpenID Connect" in response.text()


def test_the_page_and_the_health_check_recover_with_the_database(page, postgres, postgres_url, tmp_path):
    store_hospital(tmp_path)
    with servers.dashboard() as server:
        postgres.stop()
        try:
            assert httpx.get(f"{server.url}/health", timeout=60).status_code == 503
            page.goto(f"{server.url}/today")
            expect(page.get_by_text("tries again by itself")).to_be_visible()
        finally:
            postgres.start()
        expect(page.get_by_text(f"{MARK}-1", exact=True)).to_be_visible()
        assert httpx.get(f"{server.url}/health").json() == {"status": "ok"}
        assert PASSWORD not in server.log
