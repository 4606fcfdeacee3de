"""Wide, long and matrix tables, from every kind of source."""

import hashlib
import io
import random
import re

import pandas as pd
import pytest
from openpyxl import Workbook

import stcgraph as sg
from tests.support import tables
from tests.support.markets import ROOT
from tests.support.tables import LISTS, SCHOOLS, WIDE, noting, rows_of

read = tables.read

LONG = "student,school,rank\nBen,Latin,1\nAna,Latin,7\nAna,North,3\nCy,,\n"
RANKS = "student,Latin,North\nAna,2,1\nBen,1,\nCy,,\n"
SCORES = "student,Latin,North\nAna,0.5,9\nBen,1,0\nCy,0,\n"
TIED = {"Latin": (("Ben",), ("Ana", "Cy")), "North": (("Ana",),)}
NUMBERED = "school,capacity\n1,1\n2,1\n3,1\n"


def as_source(kind, text, path):
    if kind == "frame":
        return pd.read_csv(io.StringIO(text))
    if kind == "indexed":
        return pd.read_csv(io.StringIO(text), index_col=0)
    if kind == "xlsx":
        book = Workbook()
        for row in rows_of(text):
            book.active.append([float(c) if c[:1].isdigit() else c or None for c in row])
        book.save(path.with_suffix(".xlsx"))
        return path.with_suffix(".xlsx")
    return text.replace(",", "\t") if kind == "tsv" else text


@pytest.mark.parametrize("kind", ["csv", "tsv", "xlsx", "frame", "indexed"])
@pytest.mark.parametrize(
    ("students", "cells", "priorities", "priority_cells"),
    [
        (
            WIDE,
            None,
            "school,student,priority\nLatin,Cy,20\nLatin,Ben,5\nLatin,Ana,20\nNorth,Ana,9",
            None,
        ),
        (
            LONG,
            None,
            "school,student,score\nLatin,Cy,0\nLatin,Ben,5\nLatin,Ana,0\nNorth,Ana,-9",
            None,
        ),
        (RANKS, "ranks", "student,North,Latin\nAna,4,2\nBen,,1\nCy,,2", None),
        (RANKS, "ranks", "student,North,Latin\nAna,0,0\nBen,,1\nCy,,0", "scores"),
        (SCORES, "scores", "student,North,Latin\nAna,0,0\nBen,,1\nCy,,0", None),
    ],
)
def test_every_shape_from_every_source(read, kind, students, cells, priorities, priority_cells):
    texts = (students, SCHOOLS, priorities)
    sources = [as_source(kind, text, read.folder / str(k)) for k, text in enumerate(texts)]
    market = read(*sources, cells=cells, priority_cells=priority_cells)
    assert market.preferences == LISTS
    assert market.priorities == TIED
    assert market.capacities == {"North": 2, "Latin": 1}


@pytest.mark.parametrize(
    "header",
    [
        "Student ID,1st choice,2nd choice",
        "Name,Choice_1,Choice_2",
        "STUDENT,First Choice,Second choice (optional)",
        "StudentID,pref1,pref2",
        "Pupil,School 1,School 2",
        "Applicant name,Choice #1,Choice #2",
        "name,0,1",
        "Email Address,What is your first choice?,And your 2nd choice?",
        ",Rank 1,Rank 2",
    ],
)
def test_usual_headings(read, header):
    body = WIDE.partition("\n")[2]
    assert read(f"{header}\n{body}", "Program,Seats\nNorth,2\nLatin,1").preferences == LISTS


def test_choices_go_by_their_numbers_not_their_places(read):
    places = [10, 2, 1, *range(3, 10)]
    students = f"student,{','.join(f'choice {n}' for n in places)}\nAna," + ",".join(
        map(str, places)
    )
    schools = "school,capacity\n" + "".join(f"{n},1\n" for n in places)
    assert read(students, schools).preferences["Ana"] == tuple(map(str, range(1, 11)))


def test_ignored_columns_are_named(read):
    students = "Time,Name,Student ID,School,Choice 1,Why choice 1?\n9:00,Ana,17,Latin,North,Near\n"
    market, notice = read.noted(students)
    assert market.preferences == {"17": ("North",)}
    assert "ignored columns 'Time', 'Name', 'School', 'Why choice 1?'" in notice


@pytest.mark.parametrize("choices", [["B", "A"], "B,A"])
def test_named_columns(read, choices):
    columns = {"choices": choices, "schools.school": "Wer", "ignore": "Notiz"}
    columns |= {"students.student": "wer", "capacity": "Plätze"}
    students = "A,B,Wer,Notiz\nLatin,North,Ana,x\n,Latin,Ben,\n,,Cy,\n"
    market = read(students, "Plätze,Wer\n2,North\n1,Latin", columns=columns)
    assert market == read()


def test_one_heading_may_have_a_role_in_each_table(read):
    students, schools = WIDE.replace("student", "Name"), SCHOOLS.replace("school", "Name")
    for role in ("student", "school"):
        assert read(students, schools, columns={role: "Name"}) == read()


@pytest.mark.parametrize(
    ("students", "keywords", "told"),
    [
        ("student,choice 1,choice 3\nAna,North,Latin", {}, "skip number 2"),
        ("student,choice 1,1st choice\nAna,North,Latin", {}, "could each be number 1"),
        ("student,pupil,choice 1\nAna,Ann,North", {}, "could each be 'student'"),
        ("student,school\nAna,North\nAna,Latin", {}, "order of the rows"),
        ("Ana,Nord,Latein\nBen,Ost,West", {}, "recognised as 'choices'|--cells"),
        (
            "student,choice 1\nAna,North,Latin",
            {},
            "row 2, column 3: 'Latin' stands under no heading",
        ),
        (RANKS, {}, "--cells"),
        ("student,school,Rank (5 is best)\nAna,North,5", {}, "recognised as 'rank'"),
        ("North,Latin\nAna,1,2\nBen,2,1", {"cells": "ranks"}, "recognised as 'student'"),
        ("student,North,Latin\nAna,1,0\nBen,0,0", {"cells": "ranks"}, "rank 0 may mean"),
        (WIDE, {"columns": {"lottery": "Draw"}}, "no table has 'Draw'"),
        (WIDE, {"columns": {"studnet": "x"}}, "Did you mean 'student'"),
        (WIDE, {"cells": "rank"}, "'ranks' or 'scores'"),
        ("student,lottery,choice 1\nAna,1,North\nBen,1,North", {}, "row 3.*tie.*row 2"),
        ("student,lottery,choice 1\nAna,1,North\nBen,,North", {}, "row 3.*no number"),
        ("student,school,rank,lottery\nAna,North,1,4\nAna,Latin,2,5", {}, "both 4 and 5"),
    ],
)
def test_doubt_is_refused_with_its_cause(read, students, keywords, told):
    with pytest.raises(sg.MarketError, match=told):
        read(students, **keywords)


def test_numbered_headings_over_numbered_schools_are_never_guessed(read):
    students = "student,1,2,3\nAna,2,3,1\n"
    assert "--cells" in read.refusal(students, NUMBERED)
    assert read(students, NUMBERED, cells="ranks").preferences["Ana"] == ("3", "1", "2")
    as_list = read(students, NUMBERED, columns={"choices": "1..3"})
    assert as_list.preferences["Ana"] == ("2", "3", "1")


def test_schools_whose_names_look_like_choices(read):
    schools = pd.DataFrame({"capacity": {"First Choice Academy": 1, "School 2": 1}})
    market = read("student,First Choice Academy,School 2\nAna,2,1", schools, cells="ranks")
    assert market.preferences["Ana"] == ("School 2", "First Choice Academy")


def test_a_preference_column_is_read_as_ranks_with_a_notice(read):
    market, notice = read.noted(LONG.replace("rank", "Preference"))
    assert market.preferences == LISTS and "lowest as best" in notice


def test_a_remark_that_agrees_with_the_heading(read):
    assert read(LONG.replace("rank", "Rank (1 = best)")).preferences == LISTS


def test_a_forms_grid(read):
    students = (
        "Timestamp,Name,Rank them [Latin],Rank them [North]\n"
        "Monday,Ana,2nd choice,1st choice\nMonday,Ben,1st choice,\nFriday,Cy,,\n"
    )
    market, notice = read.noted(students, cells="ranks")
    assert market.preferences == LISTS
    assert "ignored column 'Timestamp'" in notice


def test_a_frame_of_bare_numbers_keeps_its_first_column(read):
    schools = pd.DataFrame({"school": [0, 1], "capacity": [1, 1]})
    frame = pd.DataFrame([[1, 2], [4, 3], [5, 0], [None, None]])
    market, notices = noting(read, frame, schools, cells="scores", constrained=[1])
    assert market.preferences == {"0": ("1", "0"), "1": ("0", "1"), "2": ("0",), "3": ()}
    assert market.constrained == {"0": False, "1": True}
    assert "index" in notices[0]


def test_a_long_table_with_priorities_and_a_lottery(read):
    students = (
        "student,school,rank,priority,lottery\nAna,North,1,2,8\nAna,Latin,2,1,\nBen,North,1,1,3"
    )
    market = read(students)
    assert market.priorities == {"North": (("Ben",), ("Ana",)), "Latin": (("Ana",),)}
    assert market.lottery == {"Ana": 8, "Ben": 3}
    assert "both by" in read.refusal(students, priorities="school,student,score\nNorth,Ana,1")


def test_priorities_as_lists(read):
    market = read(priorities="school,student 1,student 2\nLatin,Ben,Ana\nNorth,,")
    assert market.priorities == {"Latin": (("Ben",), ("Ana",)), "North": ()}


@pytest.mark.parametrize(
    ("students", "schools", "priorities"),
    [
        ("school,Ana,Ben\nNorth,1,2\nLatin,2,1", SCHOOLS, None),
        (",Ana,Ben\nNorth,1,2\nLatin,2,1", SCHOOLS, None),
        ("student,Ana,Ben\nNorth,1,2\nLatin,2,1", SCHOOLS, None),
        (",1,2,3,4\n1,1,2,3,1\n2,2,1,1,2\n3,3,3,2,3", NUMBERED, None),
        (",1,2\n1,1,2\n2,2,1\n3,3,3", NUMBERED, None),
        ("ProjectID \\ StudentID,1,2,3\n1,1,2,3\n2,2,1,1\n3,3,3,2", NUMBERED, None),
        (RANKS, SCHOOLS, "school,Ana,Ben,Cy\nNorth,1,2,3\nLatin,2,1,3"),
        (RANKS, SCHOOLS, ",Ana,Ben,Cy\nNorth,1,2,3\nLatin,2,1,3"),
        (RANKS, None, "id,Ana,Ben,Cy\nNorth,1,2,3\nLatin,2,1,3"),
    ],
)
def test_a_matrix_the_wrong_way_round(read, students, schools, priorities):
    assert "wrong way round" in read.refusal(students, schools, priorities, cells="ranks")


def test_a_square_matrix_that_could_be_either_way_says_so(read):
    _, notice = read.noted(",1,2,3\n1,1,2,3\n2,2,1,3\n3,3,1,2", NUMBERED, cells="ranks")
    assert "which way round" in notice


@pytest.mark.parametrize("seed", [0, 1, 2])
def test_equal_ratings_are_broken_by_the_documented_hash(read, seed):
    schools = "school,capacity\n" + "".join(f"{s},1\n" for s in "ABCDE")
    rows = [f"Ana,{s},{2 if s == 'E' else 1}\n" for s in "ABCDE"]
    random.Random(seed).shuffle(rows)
    market, notice = read.noted(
        "student,school,rating\n" + "".join(rows), schools, preference_seed=seed
    )
    tied = sorted(
        "ABCD", key=lambda s: hashlib.sha256(f"{seed}:preference:Ana:{s}".encode()).digest()
    )
    assert market.preferences["Ana"] == ("E", *tied)
    assert "guarantees refer to the lists so made" in notice


@pytest.mark.parametrize(
    ("heading", "merit", "best"),
    [
        ("rank", "rank", "Ben"),
        ("Score", "score", "Ana"),
        ("x", "x:low", "Ben"),
        ("rank", "rank:high", "Ana"),
    ],
)
def test_one_merit_order(read, heading, merit, best):
    market = read(f"student,{heading},choice 1\nAna,10,Latin\nBen,9,Latin", merit=merit)
    other = "Ana" if best == "Ben" else "Ben"
    assert market.priorities == dict.fromkeys(["Latin", "North"], ((best,), (other,)))
    assert sg.stc(market).matching[best] == "Latin"
    assert market.parts.seats["North"].levels is market.parts.seats["Latin"].levels


def test_the_direction_of_merit_is_never_guessed_silently(read):
    students = "student,{},choice 1\nAna,10,Latin\nBen,9,Latin"
    assert "'grade:low' or 'grade:high'" in read.refusal(students.format("grade"), merit="grade")
    market, notice = read.noted(students.format("Exam score"), merit="Exam score")
    assert market.level("Latin", "Ana") == 1
    assert "highest as best" in notice


def test_constrained_levels_name_priority_values(read):
    schools = "school,capacity,constrained levels\nNorth,1,10 30\nLatin,1,10; unlisted"
    priorities = "school,student,priority\nNorth,Ana,20\nNorth,Ben,30\nLatin,Ana,10\nLatin,Ben,30"
    market = read(WIDE, schools, priorities)
    assert market.priorities["North"] == ((), ("Ana",), ("Ben",))
    assert market.constrained == {"North": (1, 3), "Latin": (1, 3)}
    _, notice = read.noted(WIDE, schools.replace("10 30", "1"), priorities)
    assert "protects nobody" in notice


def test_a_comma_between_levels_is_not_taken_for_granted(read):
    schools = "school;capacity;constrained levels\nNorth;1;1,5\nLatin;1;1"
    priorities = "school;student;priority\nNorth;Ana;1,5\nNorth;Ben;5\nNorth;Cy;1"
    assert "--decimal" in read.refusal(WIDE, schools, priorities)
    assert read(WIDE, schools, priorities, decimal=",").constrained["North"] == (2,)


def test_a_blank_beside_ticks_is_refused(read):
    schools = "school,capacity,constrained\nNorth,1,yes\nLatin,1,"
    assert "row 3, column 'constrained'" in read.refusal(WIDE, schools)
    assert read(WIDE, schools, constrained=False).constrained == {"North": False, "Latin": False}


def test_seat_groups_inherit_from_their_school(read):
    schools = (
        "school,seat group,capacity,constrained,unlisted\n"
        "North,,,no,last\nNorth,walk,1,yes,\nNorth,open,2,,\nLatin,,1,yes,last"
    )
    priorities = "school,seat group,student,priority\nNorth,,Ben,1\nNorth,walk,Ana,1"
    groups = [
        {"name": "walk", "capacity": 1, "priorities": ["Ana"], "constrained": True},
        {"name": "open", "capacity": 2},
    ]
    assert read(WIDE, schools, priorities) == sg.Market(
        LISTS,
        {"North": ["Ben"], "Latin": []},
        None,
        ["Latin"],
        "last",
        seat_groups={"North": groups},
    )


def test_without_a_table_of_schools_each_has_one_seat(read):
    market, notice = read.noted(WIDE, None)
    assert market.capacities == {"North": 1, "Latin": 1}
    assert "one seat" in notice


def test_the_examples_on_the_formats_page(read):
    page = (ROOT / "docs" / "formats.md").read_text("utf-8")
    examples = re.findall("```csv\n(.*?)```", page, re.DOTALL)
    wide, long, matrix, schools, ranked, listed, scored, grouped, by_group, matching = examples
    market = sg.load(read.file("market.json", re.findall("```json\n(.*?)```", page, re.DOTALL)[0]))
    assert read(wide, schools, ranked) == market
    assert read(matrix, schools, scored, cells="scores") == market.replace(lottery=None)
    assert read(long, schools).preferences == market.preferences
    assert read(wide, schools, listed).priorities["Latin"] == market.priorities["Latin"]
    assert read(wide, grouped, by_group, unlisted="last").capacities == market.capacities
    assert sg.load_matching(read.file("m.csv", matching), market).unassigned == ("Cy",)
