"""The same sites, in the forms that people save them in."""

import unicodedata
from pathlib import Path

import pandas as pd
import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st

from relief_routing.errors import InputError
from tests.ingest.samples import (
    NAMES,
    POSITIONS,
    ROWS,
    assert_at,
    column,
    depots,
    reasons,
    refusal,
    refusal_message,
    sites,
    text_file,
    workbook,
)
from tests.wording import all_said, said

ONE = [(-51.2, -30.1)]


def body(separator=",", decimal="."):
    lines = ([f'"{name}"', *(str(x).replace(".", decimal) for x in rest)] for name, *rest in ROWS)
    return "".join(separator.join(line) + "\n" for line in lines)


CLEAN = "name,lat,lon\n" + body()
FORMS = {
    "clean": (CLEAN, [2, 3, 4]),
    "semicolons and decimal commas": ("name;lat;lon\n" + body(";", ","), [2, 3, 4]),
    "tabs": ("name\tlat\tlon\n" + body("\t", ","), [2, 3, 4]),
    "bars": ("name|lat|lon\n" + body("|"), [2, 3, 4]),
    "old Mac line ends": (CLEAN.replace("\n", "\r"), [2, 3, 4]),
    "sep line": ("sep=^\r\nname^lat^lon\r\n" + body("^"), [3, 4, 5]),
    "title": ("Shelter list, by name\nUpdated:,2024-05-06\n\n" + CLEAN, [5, 6, 7]),
    "title with commas over semicolons": ("a, b, c, d\nname;lat;lon\n" + body(";"), [3, 4, 5]),
    "HXL": ("a,b,c\n#loc +name,#geo+lat,#geo+lon\n" + body(), [3, 4, 5]),
    "HXL alone": ("#loc+name,#geo+lat,#geo+lon\n" + body(), [2, 3, 4]),
    "blank rows": ("\nname,lat,lon\n,,\n" + body() + " , ,\n\n---,-,-\n", [4, 5, 6]),
    "totals": (CLEAN + "TOTAL:,,\n", [2, 3, 4]),
    "totals that sum the coordinates": (CLEAN + "Total,-90.2096,-153.6477\n", [2, 3, 4]),
    "header again": ("name,lat,lon\n" + CLEAN, [3, 4, 5]),
    "case and spaces": (" NAME , Lat ,\xa0LON \n" + body(" , ").replace('" ,', '",'), [2, 3, 4]),
    "typographic minus": (CLEAN.replace("-", "−"), [2, 3, 4]),
    "decomposed accents": (unicodedata.normalize("NFD", CLEAN), [2, 3, 4]),
    "padded with NUL": (CLEAN.replace("Camp", "Camp\0\0"), [2, 3, 4]),
    "copied from a chat": (f"```csv\n{CLEAN}```\n", [3, 4, 5]),
    "trailing separators": (CLEAN.replace("\n", ",,\n"), [2, 3, 4]),
}


@pytest.mark.parametrize(("text", "rows"), FORMS.values(), ids=FORMS)
def test_forms_read_like_a_clean_file(text, rows):
    places = sites(text_file(text))
    assert_at(places, POSITIONS)
    assert (column(places, "name"), column(places, "row")) == (NAMES, rows)
    assert places.extra.shape == (3, 0)


@pytest.mark.parametrize(
    "header",
    [
        "Site name,Latitude (WGS84),Longitude (WGS84),Demand (kg)",
        "Nombre del albergue,Latitud,Longitud,Demanda",
        "Nome do abrigo,LATITUDE,LONGITUDE,Demanda",
        "Nom du site,Latitude,Longitude,Demande",
        "İSİM,ENLEM,BOYLAM,TALEP",
        "Nama,Lintang,Bujur,Permintaan",
        "الاسم,خط العرض,خط الطول,الطلب",
        "施設名,緯度,経度,需要",
        "group_a/name,group_a/_gps_latitude,group_a/_gps_longitude,group_a/demand",
        "siteName,location-Latitude,location-Longitude,kits_demand",
        "Shelter,Y,X,Quantity",
    ],
)
def test_usual_headers(header):
    places = sites(header + "\nA,-30.1,-51.2,7\n")
    assert_at(places, ONE)
    assert (column(places, "name"), column(places, "demand")) == (["A"], [7])


def test_a_kobo_export():
    places = sites(
        "start;enumerator_name;Site;gps;_gps_latitude;_gps_longitude;_gps_altitude;_id;_uuid\n"
        "2024-05-06T07:00;Ana;A;-30.1 -51.2 8 5;-30.1;-51.2;8;991;ab-12\n"
    )
    assert_at(places, ONE)
    assert (column(places, "id"), column(places, "name")) == (["991"], ["A"])


@pytest.mark.parametrize(
    ("encoding", "header", "name"),
    [
        *((form, "name", "Şişli 東京") for form in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("cp1252", "name", "São João"),
        ("cp1252", "name", "École d’été"),
        ("cp1252", "name", "GRÖSSE Straße"),
        ("cp1254", "name", "Şişli Barınağı"),
        ("cp1250", "name", "Łódź Główna"),
        ("cp850", "name", "Peñalolén"),
        ("mac-roman", "name", "Peñalolén"),
        ("cp1256", "الاسم", "مدرسة النور"),
        ("cp932", "名称", "西門司小学校"),
        ("cp932", "name", "ひがし小学校"),
        ("cp1251", "name", "Школа Мира"),
    ],
)
def test_encodings(encoding, header, name):
    places = sites(text_file(f"{header},lat,lon\r\n{name},-30.1,-51.2\r\n", encoding=encoding))
    assert column(places, "name") == [name]
    assert any("--encoding" in text for text in all_said(places.warnings)) != encoding.startswith(
        "utf"
    )


def test_a_named_encoding_is_used_without_a_warning_and_spares_utf8_files():
    text = "name,lat,lon\nÞórshöfn,-30.1,-51.2\n"
    for encoding in ("latin-1", "utf-8"):
        places = sites(text_file(text, encoding=encoding), encoding="latin-1")
        assert (column(places, "name"), places.warnings) == (["Þórshöfn"], ())


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("location", "-30.1, -51.2"),
        ("whereabouts", "30°6'S 51°12'W"),
        ("gps", "51°12'W 30°6'S"),
        ("lon/lat", "-51.2, -30.1"),
        ("geometry", "POINT (-51.2 -30.1)"),
        ("shape", "POLYGON((-51.3 -30.2,-51.1 -30.2,-51.1 -30,-51.3 -30,-51.3 -30.2))"),
        ("geom", "SRID=3857;POINT(-5699557.93 -3516410.40)"),
    ],
)
def test_positions_in_one_cell(header, cell):
    assert_at(sites(f'name,{header}\nA,"{cell}"\n'), ONE, 1e-5)


def test_merged_header_cells():
    rows = [["Name", "Coordinates", None, "Demand"], [None, "Lat", "Lon"], ["A", -30.1, -51.2, 4]]
    places = sites(workbook(Sheet=rows))
    assert_at(places, ONE)
    assert (column(places, "name"), column(places, "demand")) == (["A"], [4])


def projected(style):
    to_utm = pyproj.Transformer.from_crs(4326, 32722, always_xy=True)
    return "easting;northing\n" + "".join(
        ";".join(map(style, to_utm.transform(*position))) + "\n" for position in POSITIONS
    )


@pytest.mark.parametrize(
    "style", [str, "{:,.2f}".format, lambda x: f"{x:,.1f}".translate(str.maketrans(",.", ".,"))]
)
def test_metres_need_a_crs(style):
    assert "--crs EPSG:" in refusal(projected(style))
    assert_at(sites(projected(style), crs="EPSG:32722"), POSITIONS)


def test_a_crs_spares_depots_in_degrees_and_can_be_aimed():
    assert_at(depots(text_file(CLEAN), crs=32722), POSITIONS)
    assert_at(depots(text_file(projected(str)), crs=["3857", "depots:EPSG:32722"]), POSITIONS)


def test_a_wrong_or_unknown_crs_is_refused():
    assert "outside the area" in refusal(projected(str), crs="EPSG:27700")
    assert "--crs 'UTM'" in refusal(projected(str), crs="UTM")


def test_a_latitude_beyond_90_shows_the_swap():
    text = "lat,lon\n121.08,14.63\n121.09,14.65\n"
    assert "--swap-lat-lon sites" in refusal(text)
    message = refusal_message(text)
    assert (message.code, message.option) == ("swapped_by_range", "swap_lat_lon")
    assert str(message).endswith('Give `swap_lat_lon="sites"`.')
    assert_at(sites(text, swap_lat_lon="sites"), [(121.08, 14.63), (121.09, 14.65)])
    assert_at(sites(text, lat_column="lon", lon_column="lat"), [(121.08, 14.63), (121.09, 14.65)])


@pytest.mark.parametrize(
    ("header", "option"),
    [
        ("lat,lon,latitude", "--lat-column"),
        ("lat,lon,LAT", "--lat-column"),
        ("lat,lon,old_lon", "--lon-column"),
        ("lat,b,c", "--lon-column"),
        ("a,b,c", "--lat-column"),
    ],
)
def test_doubt_about_a_column_names_its_option(header, option):
    assert option in refusal(header + "\n-30.1,-51.2,-29.5\n")


def test_options_name_columns_and_apply_to_depots_that_have_them():
    options = {"lat_column": "b", "lon_column": ["A", "depots:z"], "name_column": "c"}
    assert_at(sites("Report\na,b,c,lat\n-51.2,-30.1,X,5\n", **options), ONE)
    assert_at(depots(text_file("lat,z\n-30.1,-51.2\n"), **options), ONE)
    assert "Is it 'name'?" in refusal(CLEAN, name_column="nmae")


@pytest.mark.parametrize("cell", ["1,234.5", "12,5", "3 4", "08:30 / 17:30"])
def test_amounts_and_hours_are_not_taken_for_positions(cell):
    assert "no latitude and longitude" in refusal(f'name,other\nA,"{cell}"\n')


def test_words_in_a_header_do_not_make_a_coordinate():
    assert_at(sites("lat,lon,long term beds,lat_source,x\n-30.1,-51.2,4,GPS,1\n"), ONE)


def test_empty_coordinate_columns_give_way_to_a_filled_one():
    assert_at(sites("lat,lon,gps\n,,-30.1 -51.2\n"), ONE)


def test_a_row_pasted_from_a_file_in_another_encoding():
    Path("a.csv").write_bytes(CLEAN.encode() + "Peña,1,2\n".encode("cp1252"))
    assert column(sites(Path("a.csv")), "name") == [*NAMES, "Peña"]


def test_rows_without_a_usable_position_stay_with_their_reasons():
    places = sites(
        CLEAN + "a,0,0\nb,,\nc,N/A,-\nd,-30.1,\ne,near the church,5\nf,-30.057.972,-51.2\n"
        "g,121,14\nh,North,-30.1,-51.2\n"
    )
    expected = ["0, 0", "no position", "no position", "longitude is missing", "not a coordinate"]
    expected += ["decimal marks", "swapped", "4 cells"]
    assert column(places, "row") == list(range(2, 13))
    assert all(words in reason for words, reason in zip(expected, reasons(places)[3:], strict=True))
    assert [reason.code for reason in column(places, "reason")[3:]] == [
        "position_at_zero",
        "no_position",
        "no_position",
        "longitude_missing",
        "bad_coordinate",
        "position_out_of_range",
        "position_out_of_range",
        "row_too_long",
    ]
    assert places.positions() == POSITIONS
    assert said(places.label(3)) == "sites.csv row 5 (a)"


def test_a_place_called_total_is_kept():
    places = sites(CLEAN + "Total,-30.2,-51.3\nTotal,,\nTotal Station,,\nSoma,,\n")
    assert column(places, "name") == [*NAMES, "Total", "Total", "Total Station", "Soma"]


def test_ids_stay_as_typed():
    text = "id,lat,lon\n" + "".join(
        f"{x},1,2\n" for x in ["1", "007", "A", "1.10", "NA", '="08"', ""]
    )
    assert column(sites(text), "id") == ["1", "007", "A", "1.10", "NA", "08", "row 8"]


def test_other_columns_come_through_with_one_type_each():
    extra = sites(
        "lat,lon,beds,zip,Note,note,share,\n1,2,40,01234,a,7,0.5,x\n1,3,,99999,,b,2,\n"
    ).extra
    assert extra.astype(object).where(extra.notna(), None).to_dict("list") == {
        "beds": [40, None],
        "zip": ["01234", "99999"],
        "Note": ["a", None],
        "note (2)": ["7", "b"],
        "share": [0.5, 2],
        "column 8": ["x", None],
    }


def test_repeated_rows_are_flagged_and_kept():
    places = sites("id,name,lat,lon\n1,A,1,2\n2,a,1,2\n3,B,1,3\n3,C,1,4\n4,D,1,4\n")
    assert len(places.table) == 5
    for words in (
        "name and position: rows 2 = 3.",
        "same position: rows 5 = 6.",
        "id: rows 4 = 5.",
    ):
        assert any(words in warning for warning in all_said(places.warnings))


@pytest.mark.parametrize("closing", ["", '"'])
def test_an_open_quote_cannot_swallow_rows(closing):
    text = f'name,lat,lon\n"A,-30.101,-51.201\nB{closing},-30.102,-51.202\n'
    assert "row 2: a quotation mark" in refusal(text)


def test_cells_with_line_breaks_and_stray_quotes():
    assert column(sites('name,lat,lon\n"A\nB",1,2\nC,1,3\n'), "row") == [2, 3]
    assert column(sites('name,lat,lon\n"Big" school,1,2\n'), "name") == ["Big school"]


@pytest.mark.parametrize("text", ["", "\n\n", "name,lat,lon\n", "name,lat,lon\n,,\nTotal,,\n"])
def test_no_rows(text):
    assert "has no sites" in refusal(text_file(text))


@pytest.mark.parametrize(
    "options",
    [
        {"decimal_mark": "x"},
        {"encoding": "rot13"},
        {"swap_lat_lon": "yes"},
        {"sheet": ["a", "b"]},
        {"lat_column": ""},
        {"demand_column": "depots:kits"},
        {"fleet_column": "Payload"},
        {"geocoder": "google"},
        {"geocoder_pause": "soon"},
    ],
    ids=str,
)
def test_bad_options_are_named(options):
    assert "--" + next(iter(options)).replace("_", "-") in refusal(CLEAN, **options)


PIECES = [*',;\t\n\r"', "lat", "lon", "name", "demand", "deadline", "Total", "#geo+lat", "1.5", "0"]


@given(st.lists(st.sampled_from([*PIECES, "\nlat,lon,demand\n", "1,2,"])).map("".join) | st.text())
def test_any_text_file_gives_places_or_an_input_error(text):
    try:
        table = sites(text_file(text)).table
    except InputError:
        return
    assert table["row"].is_unique
    assert pd.notna(table.loc[table["reason"].isna(), ["lon", "lat", "demand"]]).all(axis=None)
