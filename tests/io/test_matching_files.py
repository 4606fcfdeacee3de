"""Matchings as `check` and `start` are given them."""

import os

import pandas as pd
import pytest

import stcgraph as sg
from tests.support import tables
from tests.support.tables import LISTS, noting

read = tables.read

MARKET = sg.Market(LISTS, capacities={"North": 2, "Latin": 1})
PLACED = {"Ana": "North", "Ben": "Latin", "Cy": None}


@pytest.mark.parametrize(
    "text",
    [
        "student,school,rank\nAna,North,1\nBen,Latin,1\nCy,,\n",
        "Assigned school;Name\nNorth;Ana\nLatin;Ben\nunassigned;Cy",
        "Student ID,Placement\nAna,North\nBen,Latin\nCy,NA",
        "school,student 1,student 2\nNorth,Ana,\nLatin,Ben,",
        "student,North,Latin\nAna,1,0\nBen,,x\nCy,0,0",
        '{"matching": {"Ana": "North", "Ben": "Latin", "Cy": null}, "rounds": 1}',
        '{"Ana": "North", "Ben": "Latin"}',
        '{"North": ["Ana"], "Latin": ["Ben"]}',
    ],
)
def test_every_shape(read, text):
    assert sg.load_matching(read.file("matching", text), MARKET) == PLACED


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="no path names a pipe here")
@pytest.mark.parametrize(
    "data", [b'{"Ana": "North", "Ben": "Latin"}', b"student,school\nAna,North\nBen,Latin\nCy"]
)
def test_a_pipe(data):
    reading, writing = os.pipe()
    with open(reading, "rb"):
        with open(writing, "wb") as stream:
            stream.write(data)
        assert sg.load_matching(f"/dev/fd/{reading}", MARKET) == PLACED


def test_what_is_written(tmp_path):
    sg.Matching(MARKET, PLACED).save(tmp_path / "m.csv")
    assert (
        tmp_path / "m.csv"
    ).read_bytes() == b"student,school,rank\nAna,North,1\nBen,Latin,1\nCy,,\n"


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("student,school\nAna,North\nAna,Latin", "twice, in row 2 and row 3"),
        ("student,school\nAna,Nort", "row 2, column 'school'.*Did you mean 'North'"),
        ("student,school\nAna,Latin\nBen,Latin\nCy,", "more students"),
        ("student,North,Latin\nAna,1,1", "has one school"),
        ("student,North,Latin\nAna,2,", "must be yes or no"),
        ("school,Ana,Ben\nNorth,1,0\nLatin,0,1", "wrong way round"),
        ("student,da,ttc\nAna,North,Latin", "matching.school=HEADING"),
        ('{"North": ["Ana"], "Latin": ["Ana"]}', "twice"),
    ],
)
def test_faults_name_the_file(read, text, told):
    with pytest.raises(sg.MarketError, match=f"given.*{told}"):
        sg.load_matching(read.file("given", text), MARKET)


def test_a_named_column_and_missing_rows(read):
    path = read.file("m.csv", "student,da,ttc\nAna,Latin,North\nBen,,Latin")
    matching, notices = noting(sg.load_matching, path, MARKET, columns={"school": "ttc"})
    assert matching == PLACED
    assert "no row for 'Cy'" in notices[0] and "ignored column 'da'" in notices[1]


def test_check_and_start_take_a_frame():
    market = sg.Market({1: [7, 8], 2: [7], 3: [8]}, {7: [2, 1], 8: [1, 3]})
    frame = pd.DataFrame({"student": [1, 2, 3], "school": [8, 7, None]})
    assert sg.check(market, frame).student_optimal
    run = sg.stc(market, start=frame)
    assert (run.matching, len(run.rounds)) == ({1: 8, 2: 7, 3: None}, 0)
    assert sg.load_matching(run.matching.to_frame(), market) == run.matching
