import csv

import openpyxl
import pytest

from analysis.shape.from_measurements.tables import FIELDS
from app.jobs.people_file import read_people, write_people
from app.text.measurements import parse_amount
from calibration import InputError


def people_in(folder, text):
    (folder / "p.csv").write_text(text, "utf-8")
    return read_people(folder / "p.csv")


@pytest.mark.parametrize(
    "table",
    [
        "sex,height_ft\nm,6.25",
        "sex,Height (ft),Height (in)\nm,6,3",
        "sex,height_ft,height_in\nm,6.25,75",
        "sex,Height (feet/inches)\nm,6-3",
        "sex,Height in feet\nm,6 3",
        "sex,height\nm,6\u20193\u201d",
        "sex,height\nm,6 ft. 3 in.",
        "sex,height\nm,6ft3",
        "sex,height_cm\nm,6'3''",
        "sex,height\n,(cm)\nm,190.5",
        "sex,stature\nM/F,inches\nm,75",
        "sex,height,height\n,ft,in\nm,6,3",
    ],
)
def test_a_height_is_read_however_it_is_written(tmp_path, table):
    (person,), warnings = people_in(tmp_path, table)
    assert person.given == {"stature": pytest.approx(1.905)} and not warnings


def test_fractions_and_stones():
    assert parse_amount("5' 8½\"", "stature", "") == pytest.approx(68.5 * 0.0254)
    assert parse_amount("11 st 4 lb", FIELDS[0], "kg") == pytest.approx(71.67, abs=0.01)
    assert parse_amount("5'14\"", "stature", "cm") is None


def test_feet_that_may_hide_inches_are_pointed_out(tmp_path):
    assert "5'11" in people_in(tmp_path, "sex,height_ft\nm,5.11")[1][0]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("sex,height_cm\n,in\nm,70", "agree with the header"),
        ("sex,height,waist\n,cm,kg\nm,170,80", "unit of waist is 'kg'"),
        ("sex,height_ft,height_in\nm,6,65", "differ"),
    ],
)
def test_units_that_disagree_are_refused(tmp_path, table, words):
    with pytest.raises(InputError, match=words):
        people_in(tmp_path, table)


def test_labels_come_back_as_they_were_typed(tmp_path):
    text = 'ID,Name,sex\n007,"Sato, 花子",f\n# a note\n#12,"=1+1",m'
    people = people_in(tmp_path, text)[0]
    write_people(tmp_path / "out.csv", people, [dict.fromkeys(FIELDS, 1.0)] * 2)
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        labels = [(row["id"], row["name"]) for row in csv.DictReader(file)]
    assert labels == [("007", "Sato, 花子"), ("#12", "'=1+1")]


def test_a_workbook_is_read_as_its_cells_show(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "p.xlsx"
    book.active.append(["Notes"])
    sheet = book.create_sheet("Class")
    for row in (["Year 2"], [], ["ID", "Sex", "Height"], [None, None, "cm"], [7, "F", 165.5]):
        sheet.append(row)
    sheet["A5"].number_format = "000"
    book.save(path)
    (person,), _ = read_people(path)
    assert (person.labels, person.given) == ({"id": "007"}, {"stature": pytest.approx(1.655)})
    sheet["C5"] = "=160+5"
    book.save(path)
    with pytest.raises(InputError, match=r"line 5: .*formula's value"):
        read_people(path)
    for data, words in ((path.read_bytes()[:900], "damaged"), (b"\xd0\xcf\x11\xe0", "old .xls")):
        path.write_bytes(data)
        with pytest.raises(InputError, match=words):
            read_people(path)
