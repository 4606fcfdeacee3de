"""Workbooks of every kind. LibreOffice saved those in the folder `workbooks`."""

import random
import re
import zipfile
from pathlib import Path

import pytest

import stcgraph as sg
from tests.support import tables
from tests.support.tables import LISTS, WIDE, damaged, edited, noting, rows_of, workbook

read = tables.read

SAVED = Path(__file__).parent / "workbooks"
KINDS = pytest.mark.parametrize("suffix", [".ods", ".xls"])


@KINDS
def test_zeros_dates_formulas_and_merged_cells_survive(suffix):
    market, _ = noting(sg.load, SAVED / f"market{suffix}", merit="sent:low")
    assert market == sg.Market(
        {"007": ["North", "Latin"], "José": ["Latin", "North"], "NA": ["Latin"]},
        {"North": ["NA", "José", "007"], "Latin": ["NA", "José", "007"]},
        {"North": 2, "Latin": 1},
        constrained=["North"],
    )


@KINDS
def test_an_error_is_no_blank(read, suffix):
    assert "row 2, column 'choice 1': '#DIV/0!' is not a name" in read.refusal(
        SAVED / f"error{suffix}"
    )


def ods_with(old, new):
    data = (SAVED / "error.ods").read_bytes()
    with zipfile.ZipFile(SAVED / "error.ods") as archive:
        return edited(data, re.search(old, archive.read("content.xml"))[0], new)


@pytest.mark.parametrize("value", [b"", b'office:value-type="float" office:value="0"'])
def test_an_uncomputed_formula_in_ods(read, value):
    cell = b'<table:table-cell table:formula="of:=1" %s/>' % value
    data = ods_with(rb"<table:table-cell table:formula.*?</table:table-cell>", cell)
    assert "formula with no saved result" in read.refusal(data)


def test_repeated_rows_of_ods_are_within_the_limits(read):
    row = b'<table:table-row table:number-rows-repeated="900000"><table:table-cell '
    row += b'table:number-columns-repeated="9000" office:value-type="float" office:value="1"/>'
    data = ods_with(b"</table:table-row>", b"</table:table-row>" + row + b"</table:table-row>")
    assert "limit of 100,000,000 entries" in read.refusal(data)


@KINDS
def test_damage_ends_in_market_error(read, suffix):
    whole = (SAVED / f"market{suffix}").read_bytes()
    files = (read.file("a" + suffix, damaged(whole, random.Random(seed))) for seed in range(60))
    assert sum(sg.inspect(file).market is None for file in files) > 20


@pytest.mark.parametrize(
    "changes",
    [
        [(b"<fill><patternFill /></fill>", b"<fill/>")],
        [(b'<family val="2" />', b'<family val="99"/>')],
        [
            (b"schemas.openxmlformats.org/spreadsheetml/2006/",
             b"purl.oclc.org/ooxml/spreadsheetml/"),
            (b"schemas.openxmlformats.org/officeDocument/2006/",
             b"purl.oclc.org/ooxml/officeDocument/"),
            (b"<workbook ", b'<workbook conformance="strict" '),
        ],
    ],
    ids=["empty fill", "odd font", "strict"],
)  # fmt: skip
def test_workbooks_that_excel_opens(read, changes):
    data = workbook([*rows_of(WIDE), [7]], {"A5": "000"})
    for old, new in changes:
        data = edited(data, old, new)
    assert read(data).preferences == {"007": (), **LISTS}


def test_a_zero_is_a_formulas_result_only_if_it_was_computed(read):
    data = edited(
        workbook([["school", "Plätze"], ["North", "=1-1"], ["Latin", 1]]), b"<v />", b"<v>0</v>"
    )
    assert "row 2, column 'Plätze': this is a formula with no saved result" in read.refusal(
        WIDE, data
    )
    computed = edited(data, b'fullCalcOnLoad="1"', b"")
    assert noting(read, WIDE, computed)[0].capacities["North"] == 0
