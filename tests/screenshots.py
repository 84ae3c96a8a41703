"""Renews the pictures in docs/images: `python -m tests.screenshots [NAME ...]`."""

import io
import sys
import tempfile

from PIL import Image

from harness import driving, servers

FOLDER = servers.ROOT / "docs/images"
# Each page, and the button that fills it with an example.
EXAMPLES = {
    "planner": None,
    "compare": None,
    "history": "Try a synthetic example",
    "suite": None,
    "today": "Open the demo hospital",
    "day": "Open the demo hospital",
    "find": "Open the demo hospital",
    "blocks": "Open the demo hospital",
    "rooms": "Open the demo hospital",
}
ADDRESSES = {"day": "today", "suite": "planner"}


def arrange(page, name):
    if name == "day":
        driving.open_tab(page, "Schedule")
    elif name == "find":
        page.get_by_role("combobox", name="Surgeon or service").click()
        page.get_by_role("option").nth(3).click()
        driving.enter(driving.settle(page), "Minutes", 180)
        page.evaluate("document.activeElement.blur()")
    elif name == "blocks":
        page.get_by_text("Need against allocation").first.wait_for(timeout=300_000)


def main(names):
    FOLDER.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        servers.dashboard({"SDSSP_DATABASE_URL": f"sqlite:///{folder}/empty.sqlite"}) as server,
        driving.chromium() as browser,
    ):
        for name in names:
            page = driving.visit(driving.new_page(browser), f"{server.url}/{ADDRESSES.get(name, name)}")
            if name == "suite":
                driving.open_example(page, "Synthetic suite").get_by_text("Open a file or an").click()
            if EXAMPLES[name]:
                driving.press(page, EXAMPLES[name])
            arrange(page, name)
            page.mouse.move(driving.LAPTOP["width"] - 200, 1)  # away from anything that answers to it
            picture = Image.open(io.BytesIO(driving.settle(page, 1500).screenshot()))
            path = FOLDER / f"{name}.png"
            picture.convert("RGB").save(path, optimize=True)
            print(f"{path.relative_to(servers.ROOT)}: {path.stat().st_size // 1000} kB")
            page.context.close()


if __name__ == "__main__":
    if set(sys.argv[1:]) - set(EXAMPLES):
        sys.exit(f"Name any of: {', '.join(EXAMPLES)}.")
    main(sys.argv[1:] or EXAMPLES)
