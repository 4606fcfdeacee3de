"""Tables as people save and type them."""

import datetime
import io
import json
import unicodedata

import pandas as pd
import pytest

import stcgraph as sg
from stcgraph.io.tables.numbers import parse
from tests.support import tables
from tests.support.tables import LISTS, SCHOOLS, WIDE, edited, noting, workbook

read = tables.read

ACCENTED = "student,choice 1\nJosé Núñez,North\nZoë,Latin\n"


@pytest.mark.parametrize(
    "students",
    [
        WIDE.encode("utf-8-sig"),
        WIDE.encode("utf-16"),
        WIDE.encode("utf-16-be"),
        WIDE.encode("utf-32"),
        WIDE.replace(",", "\t").encode("utf-16-le"),
        WIDE.replace("\n", "\r"),
        WIDE.replace("\n", "\r\n") + "\x1a",
        WIDE.replace(",", ";"),
        WIDE.replace(",", "|"),
        "sep=;\n" + WIDE.replace(",", ";"),
        "Choices for the autumn\n\n" + WIDE,
        "\n,,,,\n"
        + "".join(f",{line},,\n\n" for line in WIDE.splitlines()).replace("Cy,,,,", "Cy,NA"),
        WIDE.replace(",", " ,\xa0"),
        WIDE.replace("North", ' "North" '),
        WIDE.replace("Ana", "Ana\u200b"),
        WIDE.replace(",\n", ",NA\n").replace("Cy,,", "Cy,n/a,"),
        WIDE.replace(",\n", "\n"),
    ],
)
def test_the_same_table_however_it_was_saved(read, students):
    assert read(students).preferences == LISTS


def test_rows_above_a_matrix_are_skipped_with_a_notice(read):
    students = "School:,Lincoln\nYear,2026\nstudent,Latin,North\nAna,2,1\nBen,1,\nCy,,\n"
    market, notice = read.noted(students, cells="ranks")
    assert market.preferences == LISTS
    assert "skipped" in notice


@pytest.mark.parametrize("footer", ["Total,,", "\nAsk the office", "```"])
def test_a_footer_is_pointed_out(read, footer):
    assert "delete its row" in read.noted(WIDE + footer)[1]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["José Núñez", "Zoë O’Neil"]),
        ("cp1251", ["Анна Иванова", "Борис Петров", "Мария Смирнова"]),
        ("cp932", ["山田さくら", "佐藤ひろし", "鈴木あきら"]),
    ],
)
def test_a_code_page_is_announced_until_it_is_named(read, encoding, names):
    students = ("student,choice 1\n" + "".join(f"{i},North\n" for i in names)).encode(encoding)
    market, notice = read.noted(students)
    assert set(market.students) == set(names)
    assert encoding in notice and "--encoding" in notice
    assert read(students, encoding=encoding) == market


def test_wrong_and_mixed_encodings_are_refused(read):
    assert "not utf-8 text" in read.refusal(ACCENTED.encode("cp1252"), encoding="utf-8")
    assert "no text encoding" in read.refusal(encoding="zip")
    assert "except in the line" in read.refusal("Éloïse Noël".encode() + b"\xe9,North")
    assert "except in the line" in read.refusal(ACCENTED.encode() + b"Ren\xe9,North\n")


def test_composed_and_decomposed_accents_are_one_name(read):
    priorities = unicodedata.normalize("NFD", "school,student,priority\nLatin,Zoë,1")
    assert read(ACCENTED, priorities=priorities).level("Latin", "Zoë") == 1


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("1.200E+03", 1200), ("1,5e1", 15), ("0,125", 0.125), ("1 200", 1200), ("1,200.5", 1200.5),
        ("1.200,5", 1200.5), ("1.200.000", 1200000), ("1234.567", 1234.567), ("−3", -3),
        ("50%", 0.5), ("3rd", 3), ("9007199254740993", 2**53 + 1), ("1_000", None), ("inf", None),
        ("1e999", None), ("1,2,3", None), ("1 2", None), ("1.200.5", None), ("²", None),
    ],
)  # fmt: skip
def test_numbers(cell, number):
    assert parse(cell) == number


def test_decimal_commas(read):
    students = "student;North;Latin\nAna;1,250;2\nBen;0;{}"
    proven = read(students.format("0,5"), cells="scores")
    assert proven.preferences["Ana"] == ("Latin", "North")
    assert "--decimal" in read.refusal(students.format(1), cells="scores")
    assert read(students.format(1), cells="scores", decimal=",") == proven
    thousands = read(students.format(1), cells="scores", decimal=".")
    assert thousands.preferences["Ana"] == ("North", "Latin")
    assert "--decimal" in read.refusal(WIDE, SCHOOLS.replace("2", "1.000"))


def test_a_frames_fraction_ignores_the_decimal_mark_of_text(read):
    frame = pd.DataFrame({"student": ["Ana"], "North": [1.234], "Latin": [2]})
    assert read(frame, cells="scores", decimal=",").preferences["Ana"] == ("Latin", "North")


@pytest.mark.parametrize(
    ("yes", "no"), [("yes", "No"), ("TRUE", "false"), ("1", "0.0"), ("Y", "n")]
)
def test_truth_values(read, yes, no):
    market = read(WIDE, f"school,capacity,constrained\nNorth,1,{yes}\nLatin,1,{no}")
    assert market.constrained == {"North": True, "Latin": False}


def test_ids_across_tables(read):
    students = "student,choice 1,choice 2\nNA,7.0,007\n1.0,7,NA\n1.10,,"
    schools = workbook([["school", "capacity"], [7, 1.0], [7, 2]], {"A3": "000"})
    priorities = pd.DataFrame({"school": [7.0, 7.0], "student": [1, "NA"], "priority": [1, 2]})
    market = read(students, schools, priorities, unlisted="last")
    assert market.preferences == {"NA": ("7", "007"), "1": ("7",), "1.10": ()}
    assert market.capacities == {"7": 1, "007": 2}
    assert market.priorities["7"] == (("1",), ("NA",))


def test_a_school_called_na(read):
    schools = "school,capacity\nNA,1\nEU,1"
    students = "student,choice 1,choice 2,choice 3\nAna,EU,NA,"
    assert read(students, schools).preferences["Ana"] == ("EU", "NA")
    assert "Leave unused cells empty" in read.refusal(students + "NA", schools)


def test_a_student_whom_pandas_lost_is_missed(read):
    frame = pd.read_csv(io.StringIO("student,choice 1\nNA,North"))
    assert "keep_default_na" in read.refusal(frame)


def test_formulas_count_by_their_saved_results(read):
    data = workbook([["student", "choice 1"], ["Ana", "=Z1"]])
    assert "formula with no saved result" in read.refusal(data)
    uncomputed = b'<c r="B2"><f>Z1</f><v /></c>'
    for result, ranked in ((b"Latin", ("Latin",)), (b"", ())):
        saved = edited(data, uncomputed, b'<c r="B2" t="str"><f>Z1</f><v>%s</v></c>' % result)
        assert read(saved).preferences["Ana"] == ranked


@pytest.mark.parametrize("name", [datetime.date(2026, 3, 1), "#REF!"])
def test_a_date_or_an_error_is_no_name(read, name):
    assert "is not a name" in read.refusal(workbook([["student", "choice 1"], [name, "North"]]))


def test_a_sheet_that_understates_its_size_is_read_whole(read):
    data = edited(workbook(tables.rows_of(WIDE)), b'ref="A1:C4"', b'ref="A1:B2"')
    assert read(data).preferences == LISTS


def test_case_and_spacing(read):
    market, notice = read.noted(WIDE.replace("North", "nor th").replace("Latin", "LATIN"))
    assert market.preferences == LISTS
    assert "3 cases" in notice
    twins = SCHOOLS + "NORTH,1\n"
    assert "could be any of" in read.refusal(WIDE.replace("North", "north"), twins)
    assert noting(read, WIDE, twins)[0].preferences == LISTS


def test_two_spellings_in_a_long_table(read):
    students = "student,school,rank\nAna,North,1\nana,Latin,{}"
    assert read.noted(students.format(2))[0].preferences == {"Ana": ("North", "Latin")}
    market, notice = read.noted(students.format(1))
    assert len(market.students) == 2 and "different students" in notice


@pytest.mark.parametrize(
    "students",
    [
        "student,choice 1,choice 2,choice 3\nAna,North,Latin,North\nBen,Latin,Latin,\nCy,,,",
        "student,school,rank\nAna,North,3\nAna,Latin,2\nAna,North,1\nBen,Latin,1\nBen,Latin,1\nCy,,",
    ],
)
def test_a_repeated_choice_keeps_its_first_place(read, students):
    market, notice = read.noted(students)
    assert market.preferences == LISTS
    assert "first place" in notice and "2 cases" in notice


def test_all_faults_come_at_once_with_file_row_and_column(read):
    students = "Title\n\nstudent,choice 1\nAna,Nort\nBen,Latin\nAna,North\n,North"
    with pytest.raises(sg.MarketError) as caught:
        read(students, "school,capacity\nNorth,1.5\nLatin,", "school,student,score\nLatin,Bo,1")
    expected = [
        "schools.csv, row 2, column 'capacity': a capacity is a whole number",
        "schools.csv, row 3, column 'capacity': school 'Latin' has no capacity",
        "students.csv, row 7, column 'student': the student's name is missing",
        "students.csv, row 6, column 'student': student 'Ana' appears twice, in row 4 and row 6",
        "students.csv, row 4, column 'choice 1': there is no school 'Nort'. Did you mean 'North'?",
        "priorities.csv, row 2, column 'student': there is no student 'Bo'",
    ]
    for fault, part in zip(caught.value.faults, expected, strict=True):
        assert part in fault


@pytest.mark.parametrize(
    "students", [WIDE.replace("Ana", '"Ana'), WIDE.replace("\nAna", '\n"Ana').replace("Cy", '"Cy')]
)
def test_a_stray_quote_swallows_no_student(read, students):
    assert "quotation mark" in read.refusal(students)


def test_json_mentions_are_matched_as_in_tables(read):
    schools = {"7": {"priorities": ["Zoe\u0308"]}, "North": {}}
    text = json.dumps({"students": {"Zoë": [7, "north"]}, "schools": schools}, ensure_ascii=False)
    market, (notice,) = noting(sg.load, read.file("market.json", text.encode("utf-16")))
    assert market.preferences == {"Zoë": ("7", "North")}
    assert market.priorities["7"] == (("Zoë",),)
    assert "market.json" in notice and "'north' for 'North'" in notice
