"""Reads a report that the `show` fixture has opened."""

from pathlib import Path

HOSTILE = "</script><b>"
DRAWING = "document.querySelector('canvas').toDataURL()"
PLACE = "name => nodeMarks(data.views[state.selected], $('network').clientWidth).find(m => m.name === name)"
PIXEL = """([x, y]) => {
  const [pen, zoom] = [html('canvas').getContext('2d'), $('network').width / $('network').clientWidth];
  pen.drawImage($('network'), -Math.round(x * zoom), -Math.round(y * zoom));
  const bytes = [...pen.getImageData(0, 0, 1, 1).data.slice(0, 3)];
  return '#' + bytes.map(byte => byte.toString(16).padStart(2, '0')).join('').toUpperCase();
}"""


def ready(page):
    page.wait_for_selector("#communities tbody tr")
    return page


def fills(page, place):
    return page.eval_on_selector_all(
        f"{place} path", "marks => marks.map(m => m.getAttribute('fill').toUpperCase())"
    )


def legend(page):
    """By value, its colour in the drawing."""
    names = page.locator("#network-legend bdi:not(.facet)").all_inner_texts()
    return dict(zip(names, fills(page, "#network-legend"), strict=False))


def values(page, facet=0):
    """The open community's values, each with its count and its share."""
    rows = page.locator("#values table").nth(facet).locator("tr").all_inner_texts()
    return {
        name: (float(count.replace(",", "")), share)
        for name, count, share in (row.split("\t") for row in rows)
    }


def table(page):
    return [row.split("\t") for row in page.locator("#communities tbody tr").all_inner_texts()]


def saved(page, button):
    with page.expect_download() as download:
        page.click(button)
    return Path(download.value.path())
