import csv
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from relief_routing.cli.main import main
from tests.ingest.geocoding.town import SPOTS, spots, two_villages
from tests.ingest.roads.servers import Answer, serving
from tests.ingest.samples import column, sites, text_file

LIST = (
    "id;name;lat;lon;demand;deadline;note\n"
    "007;fishermens hal;;;1,200;09:30;=1+1\n"
    "2;Harbour Bank;;;5;;-3\n"
    "3;Zzyzx;;;5;;\n"
    "4;Given;45,001;20,001;5;;\n"
    "5;Zero;0;0;5;;\n"
)
OPTIONS = {"decimal_mark": "point", "start": "2026-05-06 07:00"}


@pytest.fixture
def roads(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text_file(LIST)
    return str(two_villages(tmp_path).save())


def written(name="sites_geocoded.csv"):
    with Path(name).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_the_table_comes_back_with_positions_matches_and_confidence(roads, capsys):
    assert main(["geocode", "sites.csv", "--roads", roads]) == 0
    found, doubtful, *_ = rows = written()
    statuses = [row["geocode_status"] for row in rows]
    assert statuses == ["found", "doubtful", "not found", "given", "unusable"]
    assert found["geocode_match"] == "Fishermen's Hall (community centre)"
    assert float(found["geocode_confidence"]) >= 0.7 > float(doubtful["geocode_confidence"])
    assert (found["id"], found["demand"], found["note"]) == ("007", "1,200", "'=1+1")
    assert (doubtful["lat"], doubtful["geocode_candidates"].count("Harbour Bank")) == ("", 2)
    assert "1 given, 1 found, 1 doubtful, 1 not found, 1 unusable" in capsys.readouterr().out


@pytest.mark.parametrize("out", ["review.csv", "review.xlsx"])
def test_the_review_reads_again_as_the_same_sites(roads, out):
    assert main(["geocode", "sites.csv", "--roads", roads, "--out", out]) == 0
    before, after = (
        sites(Path("sites.csv"), extract=Path(roads), **OPTIONS),
        sites(Path(out), **OPTIONS),
    )
    assert spots(after) == spots(before)
    for name in ("id", "name", "demand", "deadline_s"):
        assert column(after, name) == approx(column(before, name), nan_ok=True)
    assert after.extra["note"].tolist()[:2] == ["=1+1", "-3"]
    assert main(["geocode", out, "--roads", roads, "--out", "again.csv"]) == 0
    assert written("again.csv")[0]["geocode_status"] == "found"


def test_a_formula_stays_text_in_a_workbook(roads):
    main(["geocode", "sites.csv", "--roads", roads, "--out", "review.xlsx"])
    cell = openpyxl.load_workbook("review.xlsx").active["G2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_projected_columns_are_kept_beside_the_degrees(roads):
    text_file("name,x,y\nA,2226389.8,5621521.5\nFishermen's Hall,,\n")
    assert main(["geocode", "sites.csv", "--roads", roads, "--crs", "EPSG:3857"]) == 0
    assert written()[0]["x"] == "2226389.8"
    assert spots(sites(Path("sites_geocoded.csv"))) == [[0, 0], list(SPOTS["hall"])]


def test_a_list_can_be_made_from_tags(roads):
    assert main(["geocode", "osm:clinic", "--roads", roads]) == 0
    assert spots(sites(Path("osm_geocoded.csv"))) == [list(SPOTS["clinic"])]


@pytest.mark.parametrize(
    ("out", "words"),
    [
        ([], "may hold your edits"),
        (["--out", "sites.csv"], "is the input"),
        (["--out", "a.pdf"], ".xlsx"),
    ],
)
def test_no_file_of_the_users_is_replaced(roads, out, words, capsys):
    edited = text_file("edited", "sites_geocoded.csv")
    assert main(["geocode", "sites.csv", "--roads", roads, *out]) == 2
    assert words in capsys.readouterr().err
    assert (edited.read_text(), Path("sites.csv").read_text()) == ("edited", LIST)


def test_it_needs_somewhere_to_look(roads, capsys):
    assert main(["geocode", "sites.csv"]) == 2
    assert "--roads" in capsys.readouterr().err


def test_a_failing_server_gives_status_3_and_no_file(roads):
    with serving(Answer(b"", 403)) as server:
        online = ["--geocoder", server.url, "--geocoder-area", "-1,44,21,46"]
        assert main(["geocode", "sites.csv", *online]) == 3
    assert not Path("sites_geocoded.csv").exists()


def test_the_help_explains_the_policy(capsys):
    main(["geocode", "--help"])
    text = " ".join(capsys.readouterr().out.replace("│", "").split())
    assert "https://operations.osmfoundation.org/policies/nominatim/" in text
    assert "one request a second" in text
