"""Tables that invite a plausible misreading: each is read rightly or refused with a way out."""

import io

import pandas as pd
import pytest
from openpyxl import Workbook

import stcgraph as sg
from tests.support import tables
from tests.support.tables import LISTS, WIDE, noting, rows_of

read = tables.read

NUMBERED = "school,capacity\n1,1\n2,1\n3,1\n"
RANKS = "student,Latin,North,{}\nAna,2,1,{}\nBen,1,,{}\nCy,,,\n"


@pytest.mark.parametrize("word", ["School ", "Project_", "school"])
def test_numbered_schools_under_worded_headings_follow_the_stated_option(read, word):
    text = f"student,{word}1,{word}2,{word}3\nAna,2,3,1\n"
    assert read(text, NUMBERED, cells="ranks").preferences == {"Ana": ("3", "1", "2")}
    choices = {"choices": f"{word}1..{word}3"}
    assert read(text, NUMBERED, columns=choices).preferences == {"Ana": ("2", "3", "1")}
    refusal = read.refusal(text, NUMBERED)
    assert "--cells" in refusal
    assert "choices=" in refusal


def test_cells_that_may_be_meant_for_the_priorities_alone_are_questioned(read):
    either, matrix = "student,1,2,3\nAna,2,3,1\n", "student,1,2,3\nAna,1,1,1\n"
    assert "hold choices?" in read.noted(either, NUMBERED, matrix, cells="ranks")[1]
    both = RANKS.format("First choice", "North", "Latin")
    priorities = "student,Latin,North\nAna,1,1\nBen,2,2\nCy,3,3\n"
    assert "both choices and columns" in read.refusal(both, priorities=priorities, cells="ranks")


@pytest.mark.parametrize("option", ["cells", "priority_cells"])
def test_an_option_with_no_effect_is_reported(read, option):
    market, notice = read.noted(**{option: "ranks"})
    assert market.preferences == LISTS
    assert notice.startswith(f"{option} (")


@pytest.mark.parametrize(
    "extra",
    [
        ("Why is that your first choice?", "near", "good"),
        ("Sibling at 1st choice", "yes", "no"),
        ("First choice", "North", "Latin"),
    ],
)
def test_a_matrix_stays_one_beside_a_column_about_a_choice(read, extra):
    market, notice = read.noted(RANKS.format(*extra), cells="ranks")
    assert market.preferences == LISTS
    assert extra[0] in notice


def test_a_column_about_a_choice_is_no_choice_in_long_and_wide_tables(read):
    long = "student,school,rank,Sibling at 1st choice\nAna,North,1,no\nAna,Latin,2,no\n"
    assert read.noted(long)[0].preferences == {"Ana": ("North", "Latin")}
    wide = "student,Your first choice?,Why that first choice?\nAna,North,near\n"
    assert read.noted(wide)[0].preferences == {"Ana": ("North",)}


def test_a_column_of_misspelt_choices_is_not_left_aside(read):
    text = "student,Your first choice?,Your second choice?\nAna,North,Latn\n"
    assert "no school 'Latn'" in read.refusal(text)


def test_choice_beside_rank_must_be_settled(read):
    text = "Student,School,Choice,Rank\nAna,North,1,9\nAna,Latin,2,4\n"
    assert "could each be 'rank'" in read.refusal(text)
    market = read(text, columns={"rank": "Choice", "priority": "Rank"})
    assert market.preferences == {"Ana": ("North", "Latin")}


def test_a_forms_question_names_the_student_and_its_response_number_does_not(read):
    market, _ = read.noted("ID,What is your student ID?,Choice 1\n1,2,North\n2,1,Latin\n")
    assert market.preferences == {"2": ("North",), "1": ("Latin",)}


def test_repeated_headings_renamed_by_pandas_are_refused(read):
    frame = pd.read_csv(io.StringIO("student,Choice,Choice\nAna,North,Latin\n"))
    assert "could each be number 1" in read.refusal(frame)
    market = read(frame, columns={"choices": ["Choice", "Choice.1"]})
    assert market.preferences == {"Ana": ("North", "Latin")}


def test_a_matching_with_two_columns_of_schools_must_be_settled(read):
    path = read.file("m.csv", "Student,School,Assigned\nAna,Latin,North\nBen,North,Latin\nCy,,\n")
    with pytest.raises(sg.MarketError, match="could each say where"):
        sg.load_matching(path, read())
    matching, _ = noting(sg.load_matching, path, read(), columns={"school": "Assigned"})
    assert matching == {"Ana": "North", "Ben": "Latin", "Cy": None}


def test_padding_is_not_taken_for_a_name_in_another_case(read):
    students = "student,choice 1\nNa,North\nBo,North\n"
    priorities = "school,student 1,student 2\nNorth,Bo,Na\nLatin,Bo,NA\n"
    refusal = read.refusal(students, priorities=priorities)
    assert "row 3, column 'student 2': 'NA' may be the student 'Na' or no entry" in refusal


def test_names_where_codes_were_declared_point_to_the_other_column(read):
    schools = "School code,School name,Seats\nN1,North,2\nL1,Latin,1\n"
    assert '--column "schools.school=School name"' in read.refusal(WIDE, schools)
    market, _ = read.noted(WIDE, schools, columns={"schools.school": "School name"})
    assert market.preferences == LISTS
    students, priorities = (
        "Student ID,Name,choice 1\n7,Ana,North\n",
        "school,student 1\nNorth,Ana\n",
    )
    assert '--column "students.student=Name"' in read.refusal(students, priorities=priorities)


@pytest.mark.parametrize(("one", "two"), [("First choice", "Second choice"), ("1st", "2nd")])
def test_ordinals_are_ranks_and_never_scores(read, one, two):
    text = f"student,Latin,North\nAna,{two},{one}\nBen,{one},\nCy,,\n"
    assert read(text, cells="ranks").preferences == LISTS
    assert "is a rank" in read.refusal(text, cells="scores")
    assert "is a rank" in read.refusal(priorities=text, priority_cells="scores")


def test_a_matrixs_total_row_takes_no_seat(read):
    text = "student,Latin,North\nAna,1,2\nBen,3,1\nTotal,4,3\n"
    assert "row 4, column 'student': 'Total' would take a seat" in read.refusal(
        text, cells="scores"
    )


def test_stray_quotes_do_not_swallow_rows(read):
    text = 'student,choice 1,notes\nAna,North,"tall\nBen,{},6 ft 2"\nCy,North,\n'
    assert "row 2, column 3: the cell holds the line 'Ben,North" in read.refusal(
        text.format("North")
    )
    _, notices = noting(read, text.format("Latin"))
    assert "reads like a row" in notices[0]
    note = 'student,choice 1,notes\nAna,North,"two\nlines, no more"\n'
    assert read(note, columns={"ignore": "notes"}).preferences == {"Ana": ("North",)}


@pytest.mark.parametrize(
    ("text", "merges", "lists"),
    [
        (
            "Choices for 2027,,\nstudent,choice 1,choice 2\nAna,North,Latin\nBen,,",
            ["A1:C1", "B3:B4"],
            {"Ana": ("North", "Latin"), "Ben": ("North",)},
        ),
        (
            "student,school,rank\nAna,North,1\n,Latin,2",
            ["A2:A3"],
            {"Ana": ("North", "Latin")},
        ),
    ],
)
def test_merged_cells_count_in_each_of_their_rows(read, tmp_path, text, merges, lists):
    book = Workbook()
    for row in rows_of(text):
        book.active.append([cell or None for cell in row])
    for block in merges:
        book.active.merge_cells(block)
    book.save(tmp_path / "merged.xlsx")
    market, notice = read.noted(tmp_path / "merged.xlsx")
    assert market.preferences == lists
    assert notice.startswith("A merged cell counts")


@pytest.mark.parametrize("slip", ["Jose", "José.", "Ｊｏｓé"])
def test_a_slip_that_splits_a_student_in_a_long_table_is_noticed(read, slip):
    text = f"student,school,rank\nJosé,North,1\n{slip},Latin,{{}}\n"
    assert "would make one list" in read.noted(text.format(2))[1]
    assert read(text.format(1)).preferences == {"José": ("North",), slip: ("Latin",)}


def test_a_notice_points_at_the_callers_line(read):
    with pytest.warns(sg.MarketWarning, match="one seat") as caught:
        sg.Market.from_tables(read.file("students.csv", WIDE))
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "heading",
    ["Project {} rank", "Rank of project {}", "Project {} preference", "Pref_School{}", "0{}"],
)
def test_a_matrix_of_numbered_schools_is_never_taken_for_choices(read, heading):
    text = f"Name,{','.join(map(heading.format, (1, 2, 3)))}\nAna,2,3,1\n"
    assert read(text, NUMBERED, cells="ranks").preferences == {"Ana": ("3", "1", "2")}
    assert "--cells" in read.refusal(text, NUMBERED)


def test_a_withdrawn_schools_column_does_not_turn_a_matrix_into_choices(read):
    assert "--cells" in read.refusal("student,1,2,3,4\nAna,2,3,1,\n", NUMBERED)


@pytest.mark.parametrize("name", ["Capacity", "Seats", "TOTAL"])
def test_a_matrixs_first_row_may_be_no_student_either(read, name):
    text = f"student,Latin,North\n{name},10,20\nAna,1,2\n"
    assert "would take a seat" in read.refusal(text, cells="ranks")


def test_a_table_that_is_both_long_and_wide_must_be_settled(read):
    text = "Student,School,Rank,School 1\nAna,Latin,1,North\n"
    assert "could be under 'School' or under 'School 1'" in read.refusal(text)
    assert read.noted(text, columns={"rank": "Rank"})[0].preferences == {"Ana": ("Latin",)}
    assert read.noted(text, columns={"choices": "School 1"})[0].preferences == {"Ana": ("North",)}
    flagged = "student,school,rank,First choice?\nAna,Latin,2,no\nAna,North,1,yes\n"
    assert read.noted(flagged)[0].preferences == {"Ana": ("North", "Latin")}


def test_prose_beside_plain_choices_is_left_aside(read):
    text = (
        "Name,Choice 1,Choice 2,Would you accept a third choice?,Why?\n"
        'Ana,North,Latin,no,"I like art.\nAlso, North"\n'
    )
    market, notice = read.noted(text)
    assert market.preferences == {"Ana": ("North", "Latin")}
    assert "ignored columns" in notice


def test_merged_headings_and_banners_are_no_students(read, tmp_path):
    book = Workbook()
    for row in (["Student", "Choices"], [None, "1st choice", "2nd choice"], ["North"]):
        book.active.append(row)
    book.active.append(["Ana", "Latin", "North"])
    for block in ("A1:A2", "B1:C1", "A3:C3"):
        book.active.merge_cells(block)
    book.save(tmp_path / "merged.xlsx")
    market, notice = read.noted(tmp_path / "merged.xlsx")
    assert market.preferences == {"Ana": ("Latin", "North")}
    assert "row 3" in notice
