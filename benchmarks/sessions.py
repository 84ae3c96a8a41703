"""Response and memory of one copy of the dashboard, with one browser session and with ten.

python -m benchmarks.sessions     (needs the test extra, Chromium and PostgreSQL)

Each session signs in as a scheduler of the demo hospital, stored in PostgreSQL, and opens the example
history. It then goes round the steps of sessions.js, pausing 1 to 9 seconds at random before each. Two
times are taken in the browser. "Answered" runs from its request until the server says that the page is
complete. "Drawn" runs from the click until the page and its charts are on the screen. All the browsers share
the machine with the server, so their work is in both figures. A session's memory is the growth of the
server's private memory from one session to ten, divided by nine.
"""

import random
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from harness import driving, servers
from harness.postgres import Postgres
from sdssp.actions.context import Context
from sdssp.actions.demo import demo_database
from sdssp.actions.upkeep import make_backup, restore
from sdssp.common.roles import Person, Role
from sdssp.store.database import open_database

SESSIONS, STEPS_IN_A_ROUND, ROUNDS, PAUSE_SECONDS = 10, 10, 3, (1, 9)
SCHEDULER = Path(__file__).with_name("sessions.js").read_text()
# Streamlit's two-byte message says that no script is running any more.
WATCH_THE_WIRE = """window.wire = {};
window.WebSocket = class extends WebSocket {
    constructor(...settings) {
        super(...settings);
        this.addEventListener('message', ({data}) => {
            if (data.byteLength === 2) wire.answered = performance.now();
        });
    }
    send(data) { wire.sent = performance.now(); super.send(data); }
}"""
Step = tuple[str, float, float]


def store_demo(url: str) -> None:
    person = Person("Benchmark", Role.ADMINISTRATOR)
    restore(Context(person, open_database(url)), make_backup(Context(person, demo_database())), "demo")


def new_session(browser: Any, url: str) -> Any:
    page = driving.new_page(browser, motion="no-preference")
    page.add_init_script(WATCH_THE_WIRE)
    driving.sign_in(page, f"{url}/history", "scheduler")
    driving.press(page, "Try a synthetic example")
    work([page], 1, (0.1, 0.1))  # untimed: the browser fetches the scripts of each page
    return page


def work(pages: list[Any], rounds: int, pause: tuple[float, float]) -> list[Step]:
    draw = random.Random(len(pages))
    for position, page in enumerate(pages):
        pauses = [draw.uniform(*pause) for _ in range(rounds * STEPS_IN_A_ROUND)]
        page.evaluate(SCHEDULER, {"seat": position, "pauses": pauses})
    return [step for page in pages for step in page.evaluate("window.work.then(() => window.steps)")]


def print_spread(label: str, steps: list[Step]) -> None:
    median, slow = np.percentile([step[1:] for step in steps], [50, 95], axis=0)
    print(f"{label:20}{len(steps):10}{median[0]:18.2f}{slow[0]:7.2f}{median[1]:15.2f}{slow[1]:7.2f}")


def measure(label: str, pages: list[Any], server: psutil.Process, pause: tuple[float, float]) -> float:
    """Prints the responses, and returns the server's megabytes."""
    before = sum(server.cpu_times()[:2])
    steps = work(pages, ROUNDS, pause)
    processor = (sum(server.cpu_times()[:2]) - before) / len(steps)
    memory = server.memory_info()
    megabytes = (memory.rss - getattr(memory, "shared", 0)) / 1e6
    print(f"\n{label:20} responses  answered: median   95th  drawn: median   95th (seconds)")
    for name in dict.fromkeys(step[0] for step in steps):
        print_spread(name, [step for step in steps if step[0] == name])
    print_spread("All steps", steps)
    print(f"The server holds {megabytes:.0f} MB and works {processor:.2f} s for a response.", flush=True)
    return megabytes


def main() -> None:
    postgres = Postgres()
    postgres.start()
    try:
        url = postgres.new_database()
        store_demo(url)
        with (
            servers.provider() as provider,
            servers.shared_dashboard(provider, {"SDSSP_DATABASE_URL": url}) as server,
            driving.chromium() as browser,
        ):
            process = psutil.Process(server.process.pid)
            pages = [new_session(browser, server.url)]
            one = measure("1 session", pages, process, (1, 1))
            pages += [new_session(browser, server.url) for _ in range(SESSIONS - 1)]
            many = measure(f"{SESSIONS} sessions", pages, process, PAUSE_SECONDS)
            print(f"Memory for each further session: {(many - one) / (SESSIONS - 1):.1f} MB")
            assert "ERROR" not in server.log, server.log
    finally:
        postgres.remove()


if __name__ == "__main__":
    main()
