"""The column of people, which is tolerant: it never stops a table that worked without it."""

import pytest

import relief_routing as rr
from relief_routing.ingest.inputs.places import read_sites
from relief_routing.options.declared import PlaceOptions
from tests.ingest.samples import text_file


@pytest.fixture
def read(tmp_path):
    def read_(header, *rows, **options):
        lines = [
            f"{'#geo+lat;#geo+lon' if header[0] == '#' else 'lat;lon'};{header}",
            *(f"1.5;2.{index + 1};{row}" for index, row in enumerate(rows)),
        ]
        text_file("\n".join(lines), tmp_path / "sites.csv")
        return read_sites(tmp_path / "sites.csv", PlaceOptions(**options), extract=None, start=None)

    return read_


@pytest.mark.parametrize(
    "header",
    [
        *("People", "Población", "Pessoas", "Personnes", "Kişi sayısı", "Jumlah jiwa"),
        *("عدد السكان", "避難者数", "#population", "#inneed +ind"),
    ],
)
def test_it_is_read_and_passed_through_under_its_own_name(read, header):
    sites = read(header, "1 200", "35")
    assert sites.table["people"].tolist() == [1200, 35]
    assert sites.extra[header].tolist() == ["1 200", "35"]
    assert (sites.tolerant_columns, sites.warnings) == ({"people": header}, ())


@pytest.mark.parametrize("header", ["#inneed+hh", "#population+children", "Population density"])
def test_another_figure_is_not_taken_for_it(read, header):
    assert read(header, "12", "35").tolerant_columns == {}


@pytest.mark.parametrize(
    ("header", "rows", "cause"),
    [
        ("people;population", ["1;2", "3;4"], "ambiguous_column"),
        ("people", ["1,200", "35"], "ambiguous_decimal_mark"),
        ("people", ["about 40", "35"], "cell_unreadable"),
        ("people", ["Ana", "Rui"], "cell_unreadable"),
        ("people", ["-4", "1e300"], "cell_unreadable"),
    ],
)
def test_what_is_unclear_gets_a_warning_and_costs_no_site(read, header, rows, cause):
    sites = read(header, *rows)
    (warning,) = sites.warnings
    assert (warning.code, warning.values["cause"].code) == ("column_set_aside", cause)
    assert sites.table["reason"].isna().all()
    assert sites.table["people"].isna().all()
    assert list(sites.extra) == header.split(";")
    assert read(header, *rows, people_column="none").warnings == ()


def test_once_named_it_is_checked(read):
    with pytest.raises(rr.InputError, match="ambiguous"):
        read("people", "1,200", "35", people_column="people")
    assert read("heads", "many", "35", people_column="heads").table["reason"].notna().sum() == 1


def test_it_takes_no_column_from_another_role(read):
    for sites in (
        read("#inneed+demand", "12", "35"),
        read("population", "12", "35", demand_column="population"),
    ):
        assert (sites.table["demand"].tolist(), sites.tolerant_columns) == ([12, 35], {})
