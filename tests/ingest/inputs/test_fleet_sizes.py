"""The weight, height, width and four-wheel drive in a fleet table."""

import pytest

from tests.ingest.inputs.test_fleet import fleet
from tests.ingest.samples import refusal
from tests.needs import shared

RISK = "may then be sent on roads that it doesn't fit"


def sizes(source, **options):
    """Each row's sizes, and the warnings other than the list of unread columns."""
    warnings = []
    rows = fleet(source, warnings=warnings, **options)
    found = [(row.weight_t, row.height_m, row.width_m, row.four_wheel_drive) for row in rows]
    return found, [warning for warning in warnings if "not read: " not in warning]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("weight_t;height_m;width_m;four_wheel_drive", "12;3.6;2.5;yes"),
        ("GVW (kg);Height (cm);Width in mm;4WD", "12,000;360;2,500;✓"),
        ("Gross weight;Height;Width;Drive", "12 t;360cm;2.5 m;4x4"),
        ("weight_t;height_m;width_m;4x4", "12000 kg;3600 mm;250 cm;TRUE"),
        ("Peso bruto (t);Alto;Ancho;Doble tracción", "12;3,6;2,5;Sí"),
        ("PBT (kg);Altura (m);Largura (m);Tração", "12.000;3,60;2,50;6x6"),
        ("PTAC;Hauteur;Largeur;4×4", "12T;3m60;2m50;oui"),
        ("Azami yüklü ağırlık (ton);Yükseklik;Genişlik;Dört çeker", "12;3,6;2,5;var"),
        ("JBB (kg);Tinggi;Lebar;4WD", "12000;3,6;2,5;ya"),
        ("الوزن الإجمالي;الارتفاع;العرض;دفع رباعي", "١٢ طن;٣٫٦;٢٫٥;نعم"),
        ("車両総重量（kg）;全高;全幅;駆動方式", "12000;3.6m;2.5m;4WD"),
        ("总质量(吨);车高(米);车宽(毫米);四驱", "12;3.6;2500;是"),
        ("총중량(톤);전고;전폭;사륜구동", "12;3.6;2.5;예"),
        ("Повна маса, т;Висота, м;Ширина, см;Повний привід", "12;3,6;250;так"),
        ("Полная масса;Высота;Ширина;Привод", "12 000 кг;3,6 м;2,5;4х4"),
        ("zGG [t];Höhe;Breite;Allrad", "12;3,6;2,5;ja"),
        ("Massa complessiva;Altezza;Larghezza;Trazione", "12;3,6;2,5;integrale"),
        ("सकल वजन (टन);ऊंचाई;चौड़ाई;4x4", "१२;३.६ मीटर;२.५;हाँ"),
        ("মোট ওজন (কেজি);উচ্চতা;প্রস্থ;4x4", "১২০০০;৩.৬;২.৫;হ্যাঁ"),
    ],
)
def test_one_lorry_in_many_spellings(header, cells):
    assert sizes(f"name;{header}\nLorry;{cells}\n") == ([(12, 3.6, 2.5, True)], [])


def test_pounds_feet_and_inches():
    text = "name;GVWR (lbs);height;width_ft;4wd\nA;26,000;12' 6\";8;4x2\nB;1 t;10 ft;96 in;no\n"
    (first, second), warnings = sizes(text)
    assert first == (pytest.approx(11.7934, abs=1e-4), 3.81, 2.4384, False)
    assert (second, warnings) == ((1, 3.048, 2.4384, False), [])


def test_a_row_of_units():
    assert sizes("name,gvw,height\n,kg,cm\nA,3500,280\n") == ([(3.5, 2.8, None, None)], [])
    assert sizes("name,gvw,height\n-,t,m\nA,3.5,2.8\n") == ([(3.5, 2.8, None, None)], [])


def test_an_empty_cell_is_not_given():
    assert sizes("name,weight_t,height_m,width_m,4wd\nA,,-,n/a,\n") == ([(None,) * 4], [])


@pytest.mark.parametrize("cell", ["heavy", "12000", "0", "-3", "3 m", "7-12", "12 l", "12'"])
def test_a_bad_cell_costs_only_its_own_value(cell):
    text = f"name,weight_t,height_m\nA,{cell},3\nB,7.5,2\n"
    found, (warning,) = sizes(text)
    assert found == [(None, 3, None, None), (7.5, 2, None, None)]
    assert warning.startswith("fleet.csv row 2: ")
    assert RISK in warning
    assert "row 2: the loaded weight is" in refusal(text, fleet, fleet_column="weight_t:weight_t")


def test_a_missing_unit_is_owned_up_to():
    found, (weight, height) = sizes("name,PBT,altura\nA,12000,360\n")
    assert found == [(12, 3.6, None, None)]
    assert "read as kg in row 2" in weight
    assert "read as cm in row 2" in height


@pytest.mark.parametrize("header", ["weight_kg", "Peso (kg)", "weight_t (empty) kg"])
def test_a_plain_weight_may_be_another_one(header):
    text = f"name,{header}\nA,3500\n"
    found, (warning,) = sizes(text)
    assert found[0][0] == 3.5
    assert "the payload or the empty weight" in warning
    assert sizes(text, fleet_column=f"weight_t:{header}") == (found, [])
    assert sizes(text, fleet_column=f"capacity:{header}") == ([(None,) * 4], [])
    assert sizes(text, fleet_column="weight_t:none") == ([(None,) * 4], [])


@pytest.mark.parametrize(
    "columns",
    ["Empty weight,b", "Leergewicht,b", "Cargo box height,b", "height,altura", "gvw,weight_t"],
)
def test_a_size_that_is_not_used_says_what_may_happen(columns):
    found, (warning,) = sizes(f"name,{columns}\nA,2,3\n")
    assert found == [(None,) * 4]
    assert RISK in warning


def test_a_loaded_vehicle_outweighs_its_load():
    _, (warning,) = sizes("name,capacity_kg,weight_t\nA,5000,5\nB,800,2.8\n")
    assert warning.startswith("fleet.csv row 2: the loaded weight, 5 t, is no more than the load")


def test_the_fleet_of_an_operation():
    found, warnings = sizes(shared("operation/fleet.csv"))
    assert (found, warnings) == ([(12, 3.6, None, None), (2.8, 1.9, None, None)], [])
