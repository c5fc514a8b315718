import csv
from dataclasses import replace

import openpyxl
import pytest

from tests.export.plans import shared_site, small_plan


def read_csv(folder):
    with (folder / "manifest.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def read_sheet(folder, name):
    header, *lines = openpyxl.load_workbook(folder / "manifest.xlsx")[name].iter_rows()
    return [dict(zip((cell.value for cell in header), line, strict=True)) for line in lines]


def test_the_csv_has_every_row_in_a_form_that_excel_reads(saved):
    assert (saved / "manifest.csv").read_bytes().startswith(b"\xef\xbb\xbfvehicle,trip,")
    lines = read_csv(saved)
    assert [line["site_id"] for line in lines] == ["007", "1", "A", "B", "C", "D"]
    expected = {"name": "Clinic São José", "arrival": "5 min", "depot": "North", "people": "120"}
    assert lines[0].items() >= {**expected, "latitude": "45.02", "longitude": "10.01"}.items()
    assert lines[5].items() >= {"status": "unserved", "reason": "It has no position."}.items()


def test_the_workbook_keeps_ids_as_text_and_amounts_as_numbers(saved):
    deliveries = read_sheet(saved, "Deliveries")
    assert [line["site_id"].value for line in deliveries[:3]] == ["007", "1", "A"]
    assert [line["delivered"].value for line in deliveries] == [4, 6, 4.5, 1, None, None]
    loads = [(line["depot"].value, line["load"].value) for line in read_sheet(saved, "Loads")]
    assert loads == [("North", 10), ("South", 4.5), ("South", 1)]
    assert [line["trips"].value for line in read_sheet(saved, "Vehicles")] == [2, 1, 0]


def test_a_site_with_several_visits_counts_once_in_each_column(tmp_path, saved):
    shared_site().save(tmp_path, formats="csv")
    lines = read_csv(tmp_path)
    assert list(lines[0]) == [*read_csv(saved)[0], "shared_site"]
    assert sum(float(line["demand"]) for line in lines) == 10 + 6 + 2 + 3
    assert sum(int(line["people"] or 0) for line in lines) == 120 + 5 + 6
    assert [(line["shared_site"], line["contact"]) for line in lines if line["row"] == "2"] == [
        (f"visit {number} of 3, for 10 in all", "'+56 9") for number in (1, 3, 2)
    ]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", "{=1+1}"])
def test_a_name_never_becomes_a_formula(tmp_path, name):
    plan = small_plan(site=name, vehicle=name)
    replace(plan, stops=plan.stops.rename(columns={"contact": name})).save(
        tmp_path, formats="csv,xlsx"
    )
    line = read_sheet(tmp_path, "Deliveries")[0]
    assert (line["name"].value, line["name"].data_type) == (name, "s")
    guarded = name if name.startswith("{") else f"'{name}"
    line = read_csv(tmp_path)[0]
    assert (line["name"], line["vehicle"], line[guarded]) == (guarded, guarded, "'+56 9")


def test_a_users_column_named_like_one_of_the_manifests_is_kept_apart(tmp_path):
    plan = small_plan()
    replace(plan, stops=plan.stops.assign(Depot="theirs", level="-2.5")).save(
        tmp_path, formats="csv"
    )
    line = read_csv(tmp_path)[0]
    assert (line["depot"], line["input_Depot"], line["level"]) == ("North", "theirs", "-2.5")
