"""No line of a file is lost or moved in silence."""

import csv
import io
import random
import re

import pytest

from relief_routing.errors import InputError
from relief_routing.ingest.inputs.places import inspect_places
from relief_routing.options.declared import PlaceOptions
from tests.ingest.inputs.test_fleet import fleet
from tests.ingest.samples import assert_at, column, reasons, refusal, sites, text_file, workbook
from tests.wording import all_said, said

THREE = [(8.71, 49.412), (8.676, 49.4035), (8.685, 49.419)]
BODY = "Alder hall,49.4120,8.7100\nBirch school,49.4035,8.6760\nCedar gym,49.4190,8.6850\n"
HEADERS = [
    {"name": "name", "lat": "lat", "lon": "lon", "note": "remarks"},
    {"name": "Nombre", "lat": "Latitud", "lon": "Longitud", "note": "Observaciones"},
    {"name": "Назва", "lat": "Широта", "lon": "Довгота", "note": "Примітка"},
    {"name": "시설명", "lat": "위도", "lon": "경도", "note": "비고"},
]
CLUTTER = [
    *([], [], ["Shelters of the north"], ["Updated:", "2026-05-06"], ["# checked by phone"]),
    *(["----", "----"], ["Source: the town hall; see map"], ["```"], ["Total", "", ""]),
]


class MessyFile:
    """Lines of a file, each with its separator, and by row the position of each site in them."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.lines, self.sites = [], {}
        self.separator = rng.choice(",;\t")
        self.is_mixed = rng.random() < 0.2
        for block in range(rng.choice([1, 1, 2, 3])):
            if self.is_mixed:
                self.separator = rng.choice(",;\t")
            self._clutter(3)
            self._block(has_header=block or rng.random() < 0.85)
        self._clutter(2)

    def _add(self, cells):
        self.lines.append((cells, self.separator))

    def _clutter(self, most):
        for cells in self.rng.choices(CLUTTER, k=self.rng.randint(0, most)):
            self._add(cells)

    def _block(self, has_header):
        rng = self.rng
        fields = ["name", "lat", "lon", "note"][: rng.choice([3, 4])]
        if has_header and rng.random() < 0.5:
            rng.shuffle(fields)
        header = list(map(rng.choice(HEADERS).get, fields))
        copies = 2 if has_header and rng.random() < 0.1 else 1
        if not self.sites and rng.random() < 0.1:
            self._sites(fields, 1)
        if has_header:
            self._add(header * copies)
        for _ in range(rng.randint(1, 5)):
            self._sites(fields, copies)
            if rng.random() < 0.2:
                self._clutter(1)
            if has_header and rng.random() < 0.1:
                self._add(header * copies)

    def _sites(self, fields, copies):
        cells, row = [], len(self.lines) + 1
        for copy in range(copies):
            lon, lat = round(8.6001 + row / 1000, 4), round(49.4001 + copy / 10, 4)
            name = self.rng.choice(["Hall", "Hall, east", "Old\nschool", "Shelter", "Total"])
            note = self.rng.choice(["", "side gate", "call first;\nthen ring"])
            cells += map({"name": name, "lat": lat, "lon": lon, "note": note}.get, fields)
            self.sites.setdefault(row, []).append((lon, lat))
        # Read with another separator, a cell's second line would count as a row of its own.
        self._add([str(cell).replace("\n", " ") for cell in cells] if self.is_mixed else cells)

    def written(self, as_workbook):
        if as_workbook:
            return workbook(One=[cells for cells, _ in self.lines])
        text = io.StringIO()
        for cells, separator in self.lines:
            csv.writer(text, delimiter=separator).writerow(cells)
        return text_file(text.getvalue())


def rows_named_in(messages):
    lists = re.findall(r"\b[Rr]ows? (\d+(?:(?:, | and )\d+)*)", " ".join(all_said(messages)))
    return {int(number) for found in lists for number in re.findall(r"\d+", found)}


def test_every_line_is_a_row_or_is_listed():
    read_in_full = 0
    for seed in range(150):
        file = MessyFile(seed)
        try:
            reading = inspect_places(
                file.written(as_workbook=seed % 8 == 0), "sites", PlaceOptions(), extract=None
            )
        except InputError:
            continue
        findings, table = reading.table.findings, reading.places.table.set_index("row")
        shown_by_plan = rows_named_in([*findings.warnings, *findings.faults])
        shown_by_check = shown_by_plan | rows_named_in(findings.notes)
        filled = {row for row, (cells, _) in enumerate(file.lines, 1) if cells}
        assert filled <= shown_by_check.union(table.index), seed
        if findings.faults:
            continue
        served = table[table["reason"].isna()]
        for row, lon, lat in zip(served.index, served["lon"], served["lat"], strict=True):
            assert file.sites.get(row) == [(lon, lat)] or row in shown_by_plan, (seed, row)
        assert file.sites.keys() <= shown_by_plan.union(table.index), seed
        read_in_full += set(served.index) == file.sites.keys()
    assert read_in_full > 75


def test_check_lists_what_is_passed_over_and_a_plan_stays_quiet():
    text = f"Shelters\nDate:,6 May\nname,lat,lon\n---\n{BODY}# phoned\nNAME,LAT,LON\n"
    reading = inspect_places(text_file(text), "sites", PlaceOptions(), extract=None)
    assert all_said(reading.table.findings.notes)[-3:] == [
        "header in row 3",
        "header again in row 9",
        "passed over rows 1, 2, 4 and 8",
    ]
    assert reading.places.warnings == ()
    assert_at(reading.places, THREE)


@pytest.mark.parametrize("line", ["Dune,49.4011,8.6912", "Dune;49,4011;8,6912", "Dune,x,y z"])
def test_a_line_above_the_header_that_could_be_a_site_is_a_warning(line):
    (warning,) = sites(f"{line}\nname,lat,lon\n{BODY}").warnings
    assert "not read" in said(warning)
    assert rows_named_in([warning]) == {1}


def test_a_second_header_orders_its_own_rows():
    places = sites(f"name,lat,lon\n{BODY}\nId,Longitud,Latitud,Nombre\n7,8.6912,49.4011,Dune\n")
    assert_at(places, [*THREE, (8.6912, 49.4011)])
    assert (column(places, "name")[-1], column(places, "id")[-1]) == ("Dune", "7")
    assert "row 6 is another header" in said(places.warnings[0])


def test_the_first_header_ends_a_block_with_another_order():
    text = "lat,lon\n49.412,8.71\nlon,lat\n8.676,49.4035\nlat,lon\n49.419,8.685\n"
    assert_at(sites(text), THREE)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (
            "Name; Lat; Lon\nA; 49.41; 8.71\nB; 49.42; 8.72\n\nId,Lat,Lon,Name\n1,49.4,8.7,C\n",
            "2 and 3",
        ),
        (f"id,name,lat,lon\n1,{BODY[:26]}Name;Lat;Lon\nA;49.41;8.71\nB;49.42;8.72\n", "4 and 5"),
        (f'name,lat,lon\n{BODY}name,gps\nA,"49.41, 8.71"\nB,"49.42, 8.72"\n', "6 and 7"),
    ],
)
def test_places_that_cannot_be_joined_to_the_table_are_refused_by_row(text, rows):
    assert f"so rows {rows} can't be read with the rest" in refusal(text)


def test_a_fleet_under_the_sites_is_not_read_as_places():
    places = sites(f"name,lat,lon\n{BODY}\nname,count,capacity\nVan,2,50\n")
    assert_at(places, THREE)
    assert rows_named_in(places.warnings) == {6, 7}


def test_tables_side_by_side():
    assert "second table beside" in refusal("name,lat,lon,,name,lat,lon\nA,1,2,,B,1,3\n")
    text = "name,lat,lon,,name,lat,lon\nA,1,2,,B,1,3\n"
    (warning,) = sites(text, lat_column="lat", lon_column="lon").warnings
    assert warning.code == "tables_side_by_side"
    beside = [["name", "lat", "lon"], ["A", 49.412, 8.71, None, "B", 49.4035, 8.676]]
    assert "'column 6' and 'column 7'" in said(sites(workbook(One=beside)).warnings[0])


@pytest.mark.parametrize(
    "text",
    [
        BODY,
        "Shelter\n" + BODY,
        BODY.replace(",", ";").replace(".", ","),
        BODY.replace(",", "\t"),
        BODY.replace("Alder hall", "Village"),
        "".join(f"{lat},{lon}\n" for lon, lat in THREE),
        "".join(f"{n},{lon} E,{lat} N,5\n" for n, (lon, lat) in enumerate(THREE)),
        "".join(f'Hall {lon},"{lat}, {lon}"\n' for lon, lat in THREE),
        "".join(f"Hall {lon},POINT ({lon} {lat})\n" for lon, lat in THREE),
    ],
)
def test_a_table_with_no_header(text):
    places = sites(text)
    assert_at(places, THREE)
    title = ["rows_above_header"] if text.startswith("Shelter") else []
    assert [warning.code for warning in places.warnings] == [*title, "table_without_header"]


def test_with_no_header_a_faulty_first_row_is_still_a_row():
    places = sites("Dune clinic,n/a,8.6912\n" + BODY)
    assert (places.positions(), reasons(places)[0]) == (THREE, "The latitude is missing. Add it.")


def test_with_no_header_the_axes_can_be_swapped():
    places = sites("".join(f"{lon},{lat}\n" for lon, lat in THREE), swap_lat_lon="sites")
    assert_at(places, THREE)
    assert "column 1 as the longitude" in said(places.warnings[0])


def test_a_town_named_like_a_unit_is_no_row_of_units():
    assert column(sites(f"name,lat,lon\nOra,,\n{BODY}"), "name")[0] == "Ora"


def test_with_no_header_the_order_of_the_axes_is_said():
    places = sites("Hall,121.501,25.031\nGym,121.512,25.042\n")
    assert_at(places, [(121.501, 25.031), (121.512, 25.042)])
    assert "1 as the name, column 2 as the longitude and column 3 as the latitude" in said(
        places.warnings[0]
    )
    assert "--lat-column" in refusal("A,49.41,8.71,12.25\nB,49.42,8.72,13.75\n")


@pytest.mark.parametrize("names", [("49.4120", "8.7100"), ("2", "3"), ("column 2", "column 3")])
def test_naming_the_columns_of_a_table_with_no_header_keeps_its_first_row(names):
    assert_at(sites(BODY, lat_column=names[0], lon_column=names[1]), THREE)


def test_a_fleet_with_no_header_keeps_its_first_row():
    text = "Truck,2,3500\nVan,3,800\n"
    assert "'column 1', 'column 2' and 'column 3'" in refusal(text, fleet)
    rows = fleet(text, fleet_column=["count:2", "capacity:3"])
    assert [(row.count, row.capacity) for row in rows] == [(2, 3500), (3, 800)]


def test_an_address_taken_for_a_header_is_doubted():
    path = text_file("Shelter,12 First Street\nSchool,7 Second Street\n")
    findings = inspect_places(path, "sites", PlaceOptions(), extract=None).table.findings
    assert "row 1 was read as the header" in said(findings.warnings[0])


def test_a_note_under_an_empty_header_cell_is_not_a_shifted_row():
    places = sites("name,lat,lon,,\nA,1.25,2.25,,\nB,1.5,2.5,,side gate\nC,5,1.75,2.75,,\n")
    assert [bool(reason) for reason in reasons(places)] == [False, False, True]
    assert "4 cells" in reasons(sites("name,lat,lon,\nA,1.25,2.25\nB,5,1.75,2.75\n"))[1]


def test_quotes_that_join_rows_of_whole_numbers():
    (warning,) = sites('name,lat,lon\n"A,1,2\nB",1,3\n').warnings
    assert (warning.code, warning.values["rows"]) == ("cell_like_rows", [2])


@pytest.mark.parametrize("order", [1, -1])
def test_a_header_in_two_languages(order):
    header = "\n".join(["名稱,緯度,經度", "name,lat,lon"][::order])
    assert_at(sites(f"{header}\n{BODY}"), THREE)
