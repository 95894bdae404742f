"""Rosters as Moodle, Canvas and Excel save them."""

import openpyxl
import pytest

from mechtutor.classroom.lms.roster import import_roster, people
from mechtutor.model.errors import MechtutorError
from tests.classroom.classes import new_course

pytestmark = pytest.mark.xdist_group("roster")

MOODLE = """"First name","Last name","ID number",Institution,"Email address","Course total (Real)"
Пётр,Иванов,00731,,p.ivanov@example.org,-
Anna,"Berg, Jr",00732,,a.berg@example.org,12.50
"""
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,piston (55),Current Score
,,,,,Manual Posting,
    Points Possible,,,,,9.00,(read only)
"Иванов, Пётр",101,00731,pivanov,M-21,,
"Berg, Anna",102,,aberg,M-22,,
"Student, Test",999,,9f3ab0c47d,M-21 and M-22,,
"""
EXCEL = """Студенты, группа М-21;;;
;;;
№;Фамилия;Имя;Логин
1;Иванов;Пётр ;pivanov
;;;
2;Berg, Jr;Anna;aberg
"""


@pytest.fixture
def course(topic, tmp_path):
    return new_course(tmp_path / "course")


def imported(course, text, encoding="utf-8", column=None):
    path = course.root / "list.csv"
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    return import_roster(course, path, column)


def names(course):
    return {s: (p.last_name, p.first_name) for s, p in people(course).items()}


@pytest.mark.parametrize(
    ("encoding", "delimiter"),
    [("utf-8-sig", ";"), ("utf-16", "\t"), ("utf-16-le", ";"), ("cp1251", ";")],
)
def test_a_spreadsheet_with_a_title_and_empty_rows(course, encoding, delimiter):
    imported(course, EXCEL.replace(";", delimiter), encoding)
    assert names(course) == {"pivanov": ("Иванов", "Пётр"), "aberg": ("Berg, Jr", "Anna")}


@pytest.mark.parametrize(
    ("encoding", "listed"),
    [
        ("gbk", "王,伟 李,秀英 张,敏"),
        ("big5", "陳,志明 林,淑芬 黃,偉"),
        ("cp949", "김,민수 이,지현 박,서준"),
        ("cp932", "佐藤,太郎 鈴木,花子 高橋,翔"),
    ],
)
def test_names_in_an_east_asian_code_page_are_refused_and_not_garbled(course, encoding, listed):
    rows = (f"s{i},{name}\n" for i, name in enumerate(listed.split()))
    with pytest.raises(MechtutorError, match=r"line 2 .*Save the file in UTF-8"):
        imported(course, "id,last_name,first_name\n" + "".join(rows), encoding)
    assert names(course) == {}


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1251", ("ЛИ", "Ян")), ("cp1252", ("Çelik", "Émile"))]
)
def test_names_whose_bytes_pair_up_alike_are_read(course, encoding, name):
    imported(course, f"id,last_name,first_name\ns1,{','.join(name)}\n", encoding)
    assert names(course) == {"s1": name}


def test_moodles_export_keeps_leading_zeros(course):
    assert imported(course, MOODLE, "utf-8-sig").column == "ID number"
    assert names(course) == {"00731": ("Иванов", "Пётр"), "00732": ("Berg, Jr", "Anna")}


def test_with_no_other_id_the_address_gives_one(course):
    imported(course, MOODLE.replace("00731", "").replace("00732", ""))
    assert list(people(course)) == ["a.berg", "p.ivanov"]


@pytest.mark.parametrize(
    "text", [CANVAS, CANVAS.replace("Student,ID", "STUDENT,Id").replace(",101,", ",101.0,")]
)
def test_canvas_export_without_its_points_and_its_test_student(course, text):
    imported(course, text)
    assert names(course) == {"pivanov": ("Иванов", "Пётр"), "aberg": ("Berg", "Anna")}
    assert [(p.canvas_id, p.number) for p in people(course).values()] == [
        ("102", ""),
        ("101", "00731"),
    ]


def test_a_workbook_with_ids_stored_as_numbers(course):
    book = openpyxl.Workbook()
    for row in (["Class list"], ["Matrikel", "Surname", "Name"], [731, "Berg", "Anna"]):
        book.active.append(row)
    book.active["A3"].number_format = "00000"
    book.save(course.root / "list.xlsx")
    import_roster(course, course.root / "list.xlsx", "matrikel")
    assert names(course) == {"00731": ("Berg", "Anna")}


def test_a_second_list_adds_details_and_changes_no_id(course):
    imported(course, CANVAS)
    done = imported(course, MOODLE)
    assert done.added == ["00732"]
    assert people(course)["pivanov"].email == "p.ivanov@example.org"
    assert done.notes[-1] == "Not in this file, and kept: aberg."


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,name\nada,A\nADA,B\n", 'line 3: line 2 has the id "ADA" too'),
        ("id,name\nada,A\n,B\n", 'line 3: "id" is empty'),
        ("id,name\nada,A\n../x,B\n", "cannot name a folder"),
        ("id;name\n2,02611E+11;A\n", "rounded by a spreadsheet"),
        ("id,name\nada,Berg, Anna\n", "more fields than headings"),
        ('id,name\nada,"Berg\nbob,Lund\n', "quotation mark"),
        ("first name,last name\nA,B\n", "--id-column"),
        ("ada,Berg\n", "no line names the columns"),
        ("id,name\n", "no students"),
        ("", "no line names the columns"),
    ],
)
def test_a_bad_list_is_refused_whole(course, text, words):
    with pytest.raises(MechtutorError, match=words):
        imported(course, text)
    assert people(course) == {}
