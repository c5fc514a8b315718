import pandas as pd
import pytest

from relief_routing.errors import InputError
from relief_routing.ingest.inputs.fleet import (
    counted_sites_warnings,
    inspect_fleet,
    refuse_mixed_units,
)
from relief_routing.options.declared import PlaceOptions
from relief_routing.support.clock import parse_start
from tests.ingest.samples import refusal, refusal_message, text_file, workbook
from tests.wording import all_said, said


def fleet(source, start=None, warnings=None, **options):
    source = text_file(source, "fleet.csv") if isinstance(source, str) else source
    start = start and parse_start(start)
    reading = inspect_fleet(source, PlaceOptions(**options), start=start)
    reading.table.findings.refuse_faults()
    if warnings is not None:
        warnings += all_said(reading.table.findings.warnings)
    return reading.rows


def described(rows):
    return [(said(r.where), r.name, r.count, r.capacity, r.depot, r.available_s) for r in rows]


@pytest.mark.parametrize(
    "header",
    [
        "name;count;capacity;depot;available",
        "Vehicle type;Qty;Payload (kg);Home depot;Available from",
        "name;count;capacity_kg;depot_id;available_from",
        "Vehículo;Cantidad;Capacidad;Depósito;Disponible desde",
        "Nombre;Cantidad;Capacidad;Almacén;Disponible",
        "Nom;Nombre;Capacité;Dépôt;Disponible à partir de",
        "Véhicule;Nombre;Capacité;Dépôt;Disponible à partir de",
        "Araç;Adet;Kapasite;Depo;Başlangıç",
        "Kendaraan;Jumlah;Kapasitas;Gudang;Tersedia",
        "المركبة;العدد;السعة;المستودع;متاح من",
        "車両名;台数;積載量;拠点;開始時刻",
    ],
)
def test_a_fleet(header):
    rows = "Truck;2;3.500,5;007;30min\nVan;1;800;Any;\nBroken;0;;;\nTotal;3;;;\n"
    assert described(fleet(f"{header}\n{rows}")) == [
        ("fleet.csv row 2", "Truck", 2, 3500.5, "007", 1800),
        ("fleet.csv row 3", "Van", 1, 800, None, 0),
    ]


def test_missing_columns_have_defaults_and_unread_ones_are_named():
    warnings = []
    rows = fleet("name,carries\nTruck,5\n", warnings=warnings)
    assert described(rows) == [("fleet.csv row 2", "Truck", 1, None, None, 0)]
    assert "'carries'" in warnings[0]
    assert fleet("name,carries\nTruck,5\n", fleet_column="capacity:carries")[0].capacity == 5


def test_a_loosely_named_count_is_owned_up_to():
    warnings = []
    assert [row.count for row in fleet("Type,Number\nA,4\nB,2\n", warnings=warnings)] == [4, 2]
    assert "'Number' was read as the count" in warnings[0]


def test_a_sum_without_a_label_is_no_more_vehicles():
    assert [row.count for row in fleet("name,count\nA,2\nB,3\n,5\n")] == [2, 3]
    assert [row.count for row in fleet("count,capacity,depot\n1,10,A\n1,20,A\n2,30,\n")] == [
        1,
        1,
        2,
    ]


def test_every_bad_cell_is_named_at_once():
    text = "name,count,capacity\nA,1,\nB,1.5,5\nC,,5\nD,1,0\nE,1,1,200\n"
    assert [(fault.row, fault.code) for fault in refusal_message(text, fleet).parts] == [
        (6, "row_too_long"),
        (3, "fleet_number_rejected"),
        (4, "fleet_number_missing"),
        (2, "fleet_number_missing"),
        (5, "fleet_number_rejected"),
    ]
    message = refusal(text, fleet)
    for words in ("2: the capacity is empty", "3: the count is '1.5'", "4: the count is empty"):
        assert f"fleet.csv row {words}" in message
    assert "row 5: the capacity is '0'" in message
    assert "row 6: The row has 4 cells" in message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,count\nA,0\n", "every count is 0"),
        ("name,count\n", "no vehicles"),
        ("a,b\n1,2\n", "none of a fleet's columns"),
        ('name,capacity\nA,"1,200"\n', "--decimal-mark fleet:point"),
        ("capacity_kg,capacity_m3\n900,4\n", "--fleet-column capacity:NAME"),
        ("Número,Capacidad\n101,5\n102,5\n", "--fleet-column count:none"),
        ("name,available\nA,yes\n", "--fleet-column available:none"),
        ("name,available\nA,09:00\n", "--start"),
    ],
)
def test_refusals(text, words):
    assert words in refusal(text, fleet)


def test_times_from_which_a_vehicle_is_free():
    text = "name,free from\nA,09:00\nB,06:30\nC,now\nD,2026-05-07\n"
    rows = fleet(text, start="2026-05-06 07:00")
    assert [row.available_s / 3600 for row in rows] == [2, 0, 0, 17]
    assert "Write its date" in refusal("name,ready\nA,08:00\n", fleet, start="2026-05-06 19:00")


def test_a_fleet_from_a_sheet_or_a_frame():
    rows = [["name", "count", "capacity", "depot"], ["Truck", 2, 1.125, 7]]
    book = workbook(Sites=[["name", "lat", "lon", "capacity"], ["A", 1, 2, 300]], Trucks=rows)
    for source in (book, pd.DataFrame(rows[1:], columns=rows[0])):
        assert [(r.count, r.capacity, r.depot) for r in fleet(source)] == [(2, 1.125, "7")]


def test_tonnes_are_not_loaded_as_kilograms():
    refuse_mixed_units("demand_kg", "Capacity (kilos)")
    refuse_mixed_units("demand", "capacity_t")
    with pytest.raises(InputError, match=r"in tonnes.*in kg"):
        refuse_mixed_units("Demand (t)", "capacity_kg")


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("capacidade_kg", "kg"),
        ("Payload (t)", "tonnes"),
        ("CapacityLbs", "pounds"),
        ("capacity (m³)", "cubic metres"),
        ("Capacidad en litros", "litres"),
        ("capacity", None),
        ("capacity_kits", None),
    ],
)
def test_a_weight_or_a_volume_does_not_count_sites_in_silence(header, unit):
    reading = inspect_fleet(text_file(f"name,{header}\nA,800\n"), PlaceOptions(), start=None)
    warnings = all_said(counted_sites_warnings(reading, "camps.csv"))
    assert len(warnings) == bool(unit)
    assert all(f"'{header}', is in {unit}, but camps.csv has no demand" in w for w in warnings)
