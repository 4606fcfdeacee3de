"""Tables whose headings explain little, so that the cells must."""

import datetime
import io

import pandas as pd
import pytest

import stcgraph as sg
from stcgraph.io.tables.times import is_time, seconds
from tests.support import tables
from tests.support.tables import lines, lists_of, noting, workbook

read = tables.read

S = "school,capacity / Oak,2 / Elm,2 / Ash,1"
N = "school,capacity / 1,2 / 2,2 / 3,1"
W = "student,choice 1,choice 2 / Ava,Oak,Elm / Bo,Ash,Oak"
READ = "Ava:Oak>Elm Bo:Ash>Oak"


@pytest.fixture
def told(read):
    """The market, and all its notices as one text."""

    def call(students, schools=S, priorities=None, **keywords):
        texts = [text and lines(text) for text in (students, schools, priorities)]
        market, notices = noting(read, *texts, **keywords)
        return market, " ".join(notices)

    return call


@pytest.mark.parametrize("schools", [S, None])
@pytest.mark.parametrize(
    ("heading", "notice"),
    [
        ("Élève,1er choix,2e choix", "numbered"),
        ("姓名,第一志愿,第二志愿", "numbered"),
        ("Wer,Wahl I,Wahl II", "numbered"),
        ("Wer,Erstwunsch,Zweitwunsch", "from left to right"),
        ("Nombre,Primera opción,Segunda opción", "from left to right"),
        ("Name,First,Second", "numbered"),
        ("Name,Top choice,2nd choice", "before number 2"),
        ("Name,Preferences", "from left to right"),
    ],
)
def test_choices_under_any_headings_come_with_a_notice(told, schools, heading, notice):
    market, notices = told(f"{heading} / Ava,Oak,Elm / Bo,Ash,Oak", schools)
    assert lists_of(market) == READ and notice in notices


@pytest.mark.parametrize(
    ("students", "schools", "lists"),
    [
        ("Name,Wahl 2,Grund 2,Wahl 1,Grund 1 / Ava,Elm,a,Oak,b / Bo,Oak,c,Ash,d", None, READ),
        ("Name,Jetzt,Gern,Auch / Ava,Oak,Oak,Elm / Bo,Elm,Ash,Oak", S, READ),
        ("Choices for 2026 / Ava,Oak,Elm / Bo,Ash,Oak", None, READ),
        ("sep=; / Ava;Oak;Elm / Bo;Ash;Oak", S, READ),
        ("```csv / Ava,Oak,Elm / Bo,Ash,Oak / ```", S, READ),
        ("Ava,Bo, / Oak,Ash, / Elm,Oak,", S, READ),
        ("Cy / Ava,Oak,Elm / Bo,Ash,Oak", None, READ + " Cy:"),
        ("3/2/2026 9:10,Ava,a@x.org,Oak,Elm / 3/2/2026 9:11,Bo,b@x.org,Ash,Oak", S, READ),
        ("| Name | Choice 1 | Choice 2 | / |---|---|---| / |Ava|Oak|Elm| / |Bo|Ash|Oak|", S, READ),
        ("# student,choice 1,choice 2 / Ava,Oak,Elm / Bo,Ash,Oak", S, READ),
        ("# as sent, by mail / " + W + " / # Cy,Elm,Oak / #late,,", S, READ),
        ("Ava,[Oak,Elm] / Bo,[Ash,Oak]", None, READ),
        ("id,ranked / Ava,\"['Oak', 'Elm']\" / Bo,\"['Ash', 'Oak']\"", None, READ),
        ("Ava: Oak, Elm / Bo: Ash > Oak", S, READ),
        ("name  choice 1  choice 2 / A B  Old Oak  Elm", None, "A B:Old Oak>Elm"),
        ('Ava "Old Oak" Elm / Bo Elm "Old Oak"', None, "Ava:Old Oak>Elm Bo:Elm>Old Oak"),
        ("name\tlist / Ava\t3,2,0 / Bo\t1,0", "id\tmax / 0\t1 / 1\t1 / 2\t1 / 3\t1",
         "Ava:3>2>0 Bo:1>0"),
        ("Dee,1,2,3 / Ava,2,1,3 / Bo,1,3,2", N, "Ava:2>1>3 Bo:1>3>2 Dee:1>2>3"),
        ("Timestamp,Choice 1 / 3/2/2026 9:10,Oak / 3/2/2026 9:11,Elm", S, "1:Oak 2:Elm"),
        ("Oak,Elm / Oak,Ash / Oak,Elm", S, "1:Oak>Elm 2:Oak>Ash 3:Oak>Elm"),
        ("Name,choice 1,choice 2 / Ava,Oak,-1 / Bo,Ash,Oak", S, "Ava:Oak Bo:Ash>Oak"),
        ("Name,Wähle [Oak],Wähle [Elm] / Ava,2. Wahl,1. Wahl / Bo,1. Wahl,", None,
         "Ava:Elm>Oak Bo:Oak"),
        ("Nachname,Vorname,Wahl 1 / Stone,Ava,Oak / Reed,Bo,Elm", S, "Reed Bo:Elm Stone Ava:Oak"),
        ("Ava,Stone,Oak,Elm / Bo,Reed,Elm,Oak", None, "Ava Stone:Oak>Elm Bo Reed:Elm>Oak"),
        ("First name,Last name,School,Rank / A,B,Oak,1 / A,C,Elm,1", S, "A B:Oak A C:Elm"),
        ("時刻,クラス,お名前,第1希望 / 2026/03/02 9:10:07 午前 GMT+9,A,山田,Oak / "
         "2026/03/02 1:10:07 午後 GMT+9,A,佐藤,Elm", S, "佐藤:Elm 山田:Oak"),
        ("ID,Startzeit,E-Mail,Name,Ihr Name,Sortieren / 1,2.3.26 9:00:00,anonymous,,Ava,Oak;Elm; / "
         "2,2.3.26 9:02:00,anonymous,,Bo,Ash;Oak;", S, READ),
    ],
)  # fmt: skip
def test_lists_however_they_stand(told, students, schools, lists):
    assert lists_of(told(students, schools)[0]) == lists


@pytest.mark.parametrize(
    ("students", "lists"),
    [
        ("student,choice 1 / #1,Oak / #2, / #3,Elm", "#1:Oak #2: #3:Elm"),
        ("student,choice 1 / # A,Oak / # B,Elm", "# A:Oak # B:Elm"),
        ("student,choice 1,choice 2 / Ava,0,1 / Bo,1,0", "Ava:0>1 Bo:1>0"),
        ("student,choice 1,choice 2 / Ava,1,0 / Bo,1,", "Ava:1>0 Bo:1"),
        ('student,choice 1 / Ava,"Art, Law" / Bo,"Law, Dance"', "Ava:Art, Law Bo:Law, Dance"),
        ("Name,Surname,choice 1 / Ava Stone,Stone,Oak", "Ava Stone:Oak"),
        ("ID,Name,Born,choice 1 / 1,Ava,2012-03-01,Oak / 2,Ava,2012-04-05,Elm", "1:Oak 2:Elm"),
        ("student,choice 1 / Ava,0 / Bo,", "Ava:0 Bo:"),
        (",Year,choice 1 / 7,11,Oak / 8,12,Elm", "7:Oak 8:Elm"),
        ("Who,9:00,10:00 / Ava,2nd,1st", "Ava:10:00>9:00"),
    ],
)
def test_what_only_looks_like_something_cleverer(told, students, lists):
    assert lists_of(told(students, None)[0]) == lists


@pytest.mark.parametrize("schools", [S, None])
@pytest.mark.parametrize("header", [0, None])
def test_a_frame_of_a_file_without_headings(read, header, schools):
    frame = pd.read_csv(io.StringIO(lines("Ava,Oak,Elm / Bo,Ash,Oak")), header=header)
    assert lists_of(noting(read, frame, schools and lines(schools))[0]) == READ


@pytest.mark.parametrize("option", [{"repeats": "last"}, {"scale": "good,bad"}])
def test_an_option_without_effect_is_reported(told, option):
    students = "student,school,rank / Ava,Oak,1" if "repeats" in option else W
    keywords = {} if "repeats" in option else {"columns": {"choices": "choice 1,choice 2"}}
    assert "had no effect" in told(students, **option, **keywords)[1]


def test_priorities_that_use_first_names_keep_them(told):
    students = "First name,Last name,choice 1 / Ava,Stone,Oak / Bo,Reed,Oak"
    assert told(students, S, "school,student 1,student 2 / Oak,Bo,Ava")[0].order("Oak")[0] == "Bo"


def test_a_list_in_one_cell_may_have_ties(told):
    market, _ = told(W, S, "school,students / Oak,Bo = Ava / Elm,Ava > Bo")
    assert market.priorities["Oak"] == (("Ava", "Bo"),)
    assert "tie was broken" in told("Name,Ranking / Ava,Oak > Elm = Ash")[1]


@pytest.mark.parametrize(
    ("schools", "seats", "notice"),
    [
        ("Kurs,Lehrer,Raum,TN / Oak,X,101,2 / Elm,Y,102,3 / Ash,Z,103,4", (4, 3, 2), "'TN' was"),
        ("Nr,Kurs,Min,Max / 1,Oak,1,2 / 2,Elm,1,3 / 3,Ash,1,4", (4, 3, 2), "'Max' was"),
        ("Oak,Elm,Ash / 2,3,4", (4, 3, 2), "a column for each school"),
        ("Oak / Elm / Ash", (1, 1, 1), "has one seat"),
        ("Kurs,Lehrer / Oak,X / Elm,Y / Ash,Y", (1, 1, 1), "has one seat"),
    ],
)
def test_tables_of_schools(told, schools, seats, notice):
    market, notices = told(W, schools)
    assert tuple(market.capacities.values()) == seats and notice in notices


def test_capacity_is_for_schools_with_none_stated(told, read):
    stated = "school,capacity / Oak,2 / Elm, / Ash,0"
    assert told(W, stated, capacity=7)[0].capacities == {"Oak": 2, "Elm": 7, "Ash": 0}
    market, notices = told(W, "school / Oak / Elm / Ash", capacity=7)
    assert set(market.capacities.values()) == {7} and not notices
    assert "has 7 seats: 'Ash', 'Elm', 'Oak'." in told(W, None, capacity=7)[1]
    saved = read.file("a.json", '{"students": {}, "schools": {"A": {}, "B": {"capacity": 2}}}')
    assert sg.load(saved, capacity=7).capacities == {"A": 7, "B": 2}
    assert "whole number" in read.refusal(capacity=-1)


def test_near_twins_are_pointed_out_unless_somebody_lists_both(told):
    students = "Name,choice 1,choice 2 / A,Pottery,Room 12 / B,Potery,Room 21 / C,Group A,Group B"
    assert "different schools. See 'Potery' and 'Pottery'." in told(students, None)[1]
    assert "nearly" not in told(students + " / D,Potery,Pottery", None)[1]


def test_columns_unlike_the_rest_are_pointed_out(told):
    matrix = "Name,Stufe,Oak,Elm / Ava,11,1,2 / Bo,12,2,1"
    assert "'Stufe' looks unlike" in told(matrix, None, cells="ranks")[1]
    assert (
        "looks unlike"
        not in told(matrix.replace("11", "3").replace("12", "3"), None, cells="ranks")[1]
    )
    lists = "Ava,Oak,Elm,7a / Bo,Elm,Oak,7b / Cy,Oak,Elm,7a"
    assert "column 4 was read as a choice, but shares no school" in told(lists, None)[1]


def test_a_name_beside_a_number_is_no_school(told):
    rows = "101,Ava,Oak,Elm / 102,Bo,Elm,Ash / 103,Cy,Oak,Ash / 104,Di,Ash,Oak"
    market, notices = told(rows, None)
    assert lists_of(market) == "101:Oak>Elm 102:Elm>Ash 103:Oak>Ash 104:Ash>Oak"
    assert "ignored column 2" in notices


@pytest.mark.parametrize(
    "schools",
    [
        "Oak,2,Bo,Ava / Elm,1,Ava / Ash,1,Bo",
        "school,seats,rank 1,rank 2 / Oak,2,Bo,Ava / Elm,1,Ava, / Ash,1,Bo,",
        "school,seats,list / Oak,2,Bo;Ava / Elm,1,Ava / Ash,1,Bo",
    ],
)
def test_lists_among_the_schools_are_pointed_out_and_the_hint_works(told, schools):
    assert "give it as priorities" in told(W, schools)[1]
    market, notices = told(W, schools, schools)
    assert market.priorities["Oak"] == (("Bo",), ("Ava",))
    assert "give it as priorities" not in notices
    assert "students' names" not in told(W, "school,seats,head / Oak,2,Wu / Elm,1,Li / Ash,1,Ng")[1]


def test_every_missing_column_is_told_at_once(read):
    with pytest.raises(sg.MarketError) as caught:
        read("a,b\nx,y\nz,w", "room,year\n1,2", "school,note\nOak,q", columns={"lottery": "Draw"})
    for fault, part in zip(
        caught.value.faults,
        ["'Draw'", "as 'school'", "as 'capacity'", "as 'choices'", "as 'student'", "as 'priority'"],
        strict=True,
    ):
        assert part in fault


def test_repeated_first_names_are_not_to_be_deleted(read):
    refusal = read.refusal(
        "Name,Code,choice 1\nAva,x1,North\nAva,x2,Latin", columns={"student": "Name"}
    )
    assert "If they are two people" in refusal and "Keep one" not in refusal


def test_a_form_without_addresses_still_shows_a_second_answer(told):
    form = "ID,Start time,Email,Name,Choice 1 / 1,3/2/26 9:00,anonymous,Ava,Oak / "
    form += "2,3/2/26 9:01,anonymous,Bo,Oak / 3,3/2/26 9:02,anonymous,ava,Elm"
    with pytest.raises(sg.MarketError, match="'Ava' appears twice, in row 2 and row 4"):
        told(form)
    market, notices = told(form, repeats="last")
    assert lists_of(market) == "2:Oak 3:Elm" and "only the last was read" in notices


def test_namesakes_with_their_own_addresses_are_not_merged_in_silence(told):
    form = (
        "Timestamp,Name,Mail,Choice 1 / 3/2/26 9:00,Ava,a@x.org,Oak / 3/2/26 9:01,Ava,b@x.org,Elm"
    )
    assert "'Mail' differs in rows read as one student's" in told(form, repeats="last")[1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2026-03-25 14:05:09", None), ("2026-03-25T15:05:09+01:00", None),
        ("3/25/2026 14:05:09", None), ("25/03/26 2:05:09 PM", None), ("25.03.2026 14.05.09", None),
        ("2026/03/25 9:05:09 AM EST", None), ("2026/03/25 11:05:09 午後 GMT+9", None),
        ("2026. 3. 25 오후 2:05:09", None), ("2026/03/25 3:05:09 p. m. CET", None),
        ("25 Mar 2026 14:05:09", None), ("March 25, 2026 2:05:09 pm", None),
        ("2026-03-25 12:30 AM", (0, 30)), ("2026-03-25 12:30 PM", (12, 30)),
    ],
)  # fmt: skip
def test_times(text, expected):
    moment = datetime.datetime(2026, 3, 25, *(expected or (14, 5, 9)))
    readings = {seconds(text, day_first=first) for first in (True, False)} - {None}
    assert readings == {(moment - datetime.datetime(2000, 1, 1)).total_seconds()}


@pytest.mark.parametrize("name", ["1.2.3", "12-345-678", "Monday 9:00", "2026", "9.10", "A-1-2"])
def test_codes_are_no_times(name):
    assert not is_time(name)


def test_first_come_first_served(told, read):
    form = "Sent,Name,Choice 1 / {},Ava,Oak / {},Bo,Oak"
    for early, late in [("2/3/2026 9:00", "13/2/2027 8:00"), ("3/2/26 9:00", "3/2/26 10:00")]:
        market, notices = told(form.format(late, early), merit="Sent")
        assert market.order("Oak") == ("Bo", "Ava") and "earliest as best" in notices
    with pytest.raises(sg.MarketError, match="'soon' is not a time"):
        told(form.format("3/2/26", "3/3/26") + " / soon,Cy,Oak", merit="Sent:low")
    days = [[datetime.datetime(2026, 3, day), i, "North"] for day, i in ((2, "Ava"), (1, "Bo"))]
    book = workbook([["Sent", "Name", "Choice 1"], *days])
    assert read(book, merit="Sent:low").order("North") == ("Bo", "Ava")


def test_ratings_in_words(told):
    matrix = "Name,Oak,Elm,Ash / Ava,Fine,LOVE IT,No / Bo,No,,Fine"
    market, notices = told(matrix, scale=["Love it", "Fine"], unacceptable="No")
    assert lists_of(market) == "Ava:Elm>Oak Bo:Ash" and not notices
    with pytest.raises(sg.MarketError, match="row 2, column 'Ash': 'No' is not on the scale"):
        told(matrix, scale="Love it,Fine")
    long = "student,school,rating / Ava,Oak,Fine / Ava,Elm,Love it / Ava,Ash,No"
    assert lists_of(told(long, scale="Love it,Fine", unacceptable=["No"])[0]) == "Ava:Elm>Oak"
    numbers = "Name,Oak,Elm,Ash / Ava,1,X,2"
    assert lists_of(told(numbers, cells="scores", unacceptable="x")[0]) == "Ava:Ash>Oak"


@pytest.mark.parametrize(
    ("students", "priorities", "keywords"),
    [
        ("Name,Oak,Elm / Ava,95%,60", None, {"cells": "scores"}),
        ("Name,School,Rating / Ava,Oak,95% / Ava,Elm,60", None, {}),
        (W, "school,student,score / Oak,Ava,95% / Oak,Bo,60", {}),
        (W, "student,Oak / Ava,95% / Bo,60", {"priority_cells": "scores"}),
    ],
)
def test_some_marks_with_a_percent_sign(told, students, priorities, keywords):
    with pytest.raises(sg.MarketError, match="'60' has no percent sign"):
        told(students, S, priorities, **keywords)
    assert told(*(t and t.replace("60", "60%") for t in (students, S, priorities)), **keywords)


def test_schools_may_differ_in_their_use_of_percent(told):
    priorities = "school,student,score / Oak,Ava,0 / Oak,Bo,95% / Elm,Ava,60"
    assert told(W, S, priorities)[0].order("Oak") == ("Bo", "Ava")


def test_a_workbooks_percentages_beside_plain_marks(read):
    rows = [["student", "mark", "choice 1"], ["Ana", 0.95, "North"], ["Ben", 60, "North"]]
    assert "no percent sign" in read.refusal(workbook(rows, {"B2": "0%"}), merit="mark:high")


def test_a_lottery_for_each_application_decides_at_each_school(told):
    students = "student,school,rank,lottery / Ava,Oak,1,.9 / Ava,Elm,2,.1 / Bo,Oak,1,.2 / "
    students += "Bo,Elm,2,.8 / Cy,Ash,1,.5"
    market, _ = told(students)
    assert [market.order(s) for s in market.schools] == [("Cy",), ("Ava", "Bo"), ("Bo", "Ava")]
    everyone, _ = told(students, unlisted="last")
    assert everyone.order("Oak") == ("Bo", "Ava", "Cy")
    assert sg.stc(market).matching == sg.stc(everyone).matching
    with pytest.raises(sg.MarketError, match="Every application needs one"):
        told(students + " / Cy,Oak,2,")


def test_no_file_of_a_folder_is_passed_over_in_silence(read):
    for name, text in {"students.csv": W, "schools.yml": "Oak: 2 / Elm: 1 / Ash: 1"}.items():
        read.file(name, lines(text))
    for name in ("notes.docx", "students.json", ".DS_Store", "~$students.xlsx"):
        read.file(name, "")
    market, (notice,) = noting(sg.load, read.folder)
    assert market.capacities["Oak"] == 2
    assert notice.endswith("no priorities.csv, and 'notes.docx', 'students.json' went unread.")


def test_a_matching_without_headings(read):
    matching, _ = noting(sg.load_matching, read.file("m.csv", "Ana,North\nBen,Latin\nCy,"), read())
    assert matching == {"Ana": "North", "Ben": "Latin", "Cy": None}
