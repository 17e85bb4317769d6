"""Reads a report that the `show` fixture has opened."""

from pathlib import Path

HOSTILE = "</script><b>"
DRAWING = "document.querySelector('canvas').toDataURL()"


def table(page):
    return [row.split("\t") for row in page.locator("#communities tbody tr").all_inner_texts()]


def saved(page, button):
    with page.expect_download() as download:
        page.click(button)
    return Path(download.value.path())
