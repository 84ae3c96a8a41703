"""A walk through every page and tab, with the examples that the dashboard ships."""

from harness.driving import go, press, tabs

# The page, the button to press there first, and what to call it then.
STOPS = [
    ("Planner", None, "Planner"),
    ("Compare", None, "Compare"),
    ("Planner", "Add a room", "Planner, of a suite"),
    ("Compare", None, "Compare, of a suite"),
    ("History", None, "History, empty"),
    ("History", "Try a synthetic example", "History"),
    ("Set-up", None, "Set-up, empty"),
    ("Blocks", None, "Blocks, empty"),
    ("Rooms", None, "Rooms, empty"),
    ("Today", None, "Today, empty"),
    ("Today", "Open the demo hospital", "Today"),
    ("Find time", None, "Find time"),
    ("Blocks", None, "Blocks"),
    ("Rooms", None, "Rooms"),
    ("Set-up", None, "Set-up"),
    ("Account", None, "Account"),
]


def arrive(page, title, button):
    go(page, title)
    return press(page, button) if button else page


def views(page):
    """Open each tab in turn, and yield its name. A page without tabs is one view."""
    yield from tabs(page) if page.get_by_role("tab").count() else [""]
