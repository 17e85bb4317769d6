"""Zip archives and workbooks."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pytest
from support import KARATE, info, refusal, run, solve, write


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("g.xlsx")
    return "g.xlsx"


def with_sheet(rows):
    """A workbook whose sheet has this XML for its rows."""
    with zipfile.ZipFile(workbook(ties=[["a", "b"]])) as book:
        members = {name: book.read(name) for name in book.namelist()}
    members["xl/worksheets/sheet1.xml"] = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    return write("g.xlsx", zipped(members))


def test_a_zip_of_one_network_and_what_comes_with_it():
    members = {"club/": "", "club/README.txt": "x", "__MACOSX/._a": "x", "club/a.edges": KARATE.read_text()}
    assert info(write("club.zip", zipped(members)))["fingerprint"] == info(KARATE)["fingerprint"]
    run("solve", "club.zip")
    run("export", "club.pcacd", "--to", "x.gml")


def test_a_sheet_is_found_or_named_and_an_export_finds_it_again():
    path = workbook(
        spring=[["from", "to"], ["a", "b"]], autumn=[["from", "to"], ["a\tb", 1], [1, 2.5]], empty=[]
    )
    error = refusal("info", path)
    assert '"spring", "autumn"' in error and "--sheet" in error
    assert "winter" in refusal("info", path, "--sheet", "winter")
    assert solve(path, "--sheet", "autumn").json["nodes"] == ["1", "2.5", "a\tb"]
    run("export", "out", "--to", "x.gml")
    assert "no sheets" in refusal("info", KARATE, "--sheet", "autumn")


def test_a_fault_names_the_row_of_the_sheet():
    path = workbook(ties=[[], [None, "from", "to", "weight"], [None, "a", "b", 1], [None, "b", "c", "many"]])
    assert 'line 4: the weight "many"' in refusal("info", path)


@pytest.mark.parametrize(
    ("message", "make"),
    [
        ('2 files: "a.csv", "b.csv"', lambda: write("g.zip", zipped({"a.csv": "a,b", "b.csv": "a,b"}))),
        ("cut short", lambda: write("g.zip", zipped({"a.csv": "a,b"})[:-30])),
        ("inside another", lambda: write("g.zip", zipped({"a.zip": zipped({"a.csv": "a,b"})}))),
        ("1000 times its size", lambda: write("g.zip", zipped({"a.gml": "\n" * (100 << 20)}))),
        ("1000 times its size", lambda: write("g.xlsx", zipped({"xl/workbook.xml": " " * (100 << 20)}))),
        ("workbook is damaged", lambda: write("g.xlsx", zipped({"xl/workbook.xml": "<"}))),
        ("workbook is damaged", lambda: with_sheet('<row><c r="A2000000"><v>1</v></c></row>')),
        ("sheets are empty", lambda: with_sheet("<row>" * 100_000)),
        ("as CSV", lambda: write("g.ods", zipped({"content.xml": "x"}))),
        ("Parquet", lambda: write("g.parquet", b"PAR1\x15\x00")),
    ],
)
def test_a_broken_or_outsized_file_is_refused(message, make):
    path = make()
    error = refusal("info", path)
    assert error.startswith(f"error: {Path(path).name}") and message in error
