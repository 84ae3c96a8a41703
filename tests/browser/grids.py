"""Typing into an editable table, which the browser draws on a canvas."""

from playwright.sync_api import expect

from harness.driving import settle

_FIRST_CELL = {"x": 55, "y": 48}


def edit_cell(page, grid, row, column, text, finish=True):
    """`grid` counts the visible tables from 0, the sidebar's first. An empty `text` clears the cell."""
    table = _table(page, grid)
    table.evaluate("it => it.scrollIntoView({block: 'center'})")
    table.locator(".dvn-scroller").hover(position=_FIRST_CELL)
    page.wait_for_timeout(300)  # the table takes no click until it has seen the mouse
    table.locator(".dvn-scroller").click(position=_FIRST_CELL, delay=100)
    table.locator("td[aria-selected=true]").wait_for(state="attached")
    for key in ["Control+Home", *["ArrowDown"] * row, *["ArrowRight"] * column]:
        page.wait_for_timeout(100)
        page.keyboard.press(key)
    expect(_cell(table, row, column)).to_have_attribute("aria-selected", "true")
    if text == "":
        page.keyboard.press("Delete")
    else:
        page.keyboard.press("Enter")
        field = page.locator("#portal input, #portal textarea")
        field.select_text()
        field.press_sequentially(str(text))
        if not finish:
            return page
        page.wait_for_timeout(200)
        field.press("Enter")
    return settle(page, 1000)


def cell_text(page, grid, row, column):
    table = _table(page, grid)
    table.scroll_into_view_if_needed()
    return _cell(table, row, column).text_content()


def _table(page, grid):
    return page.locator("[data-testid=stDataFrame]:visible").nth(grid)


def _cell(table, row, column):
    return table.locator("tbody tr").nth(row).locator("td").nth(column)
