import re

import pandas as pd
import pytest

import relief_routing as rr
from relief_routing.cli.main import main
from tests.ingest.geocoding.town import two_villages
from tests.ingest.roads.maps import at
from tests.ingest.samples import text_file, workbook


def place(x, y):
    lon, lat = at((x, y))[0]
    return f"{lat},{lon}"


@pytest.fixture
def roads(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text_file(f"name,lat,lon\nYard,{place(100, 0)}\n", "depots.csv")
    return str(two_villages(tmp_path).save())


@pytest.fixture
def check(roads, capsys):
    def run(sites, *words, with_depots=True):
        text_file(sites)
        depots = ["--depots", "depots.csv"] * with_depots
        status = main(["check", "sites.csv", "--roads", roads, *depots, *words])
        return status, capsys.readouterr().out

    return run


def test_it_shows_how_each_column_was_read(check):
    status, out = check(
        f"Nombre,Latitud,Longitud,Demanda,capacity\nA,{place(2000, 30)},5,300\n", "--all-rows"
    )
    assert status == 0
    for line in ("Nombre +name +A", "Latitud +latitude", "Demanda +demand +5", "capacity +passed"):
        assert re.search(line, out)
    assert "row 2 (A), 30 m from the road: OK." in out


@pytest.mark.parametrize("with_depots", [True, False])
def test_row_problems_come_at_once_with_distances(check, with_depots):
    sites = (
        f"name,lat,lon,demand\nFine,{place(2000, 30)},1\nFar,{place(3000, 2000)},\nZero,0,0,1\n"
        f"Walk,{place(3000, 300)},1\nFine,{place(2000, 30)},1\nFishermens Hall,,,1\n"
    )
    status, out = check(sites, with_depots=with_depots)
    assert status == 0
    assert "row 2 " not in out
    assert re.search(
        r"row 3 \(Far\), 2.0 km from the road: UNSERVED. The demand is empty.*limit is 500 m", out
    )
    assert "row 4 (Zero): UNSERVED. The position is 0, 0" in out
    assert re.search(r"row 5 \(Walk\), 30[01] m from the road: Supplies must be carried", out)
    assert "row 6 (Fine), 30 m from the road: Repeats the name and position of row 2." in out
    assert "row 7 (Fishermens Hall), 30 m from the road: Placed at Fishermen's Hall" in out
    assert "2 of the sites would be unserved" in out
    assert check(sites, "--require-all", with_depots=with_depots)[0] == 1


def test_faults_in_every_file_come_at_once(check):
    text_file("name,count,depot\nA,x,Yard\nB,1,Harbour\nC,1,Airport\n", "fleet.csv")
    sites = (
        f'name,lat,lon,demand,deadline\nA,{place(0, 0)},"1,200",09:00\nFar,{place(0, -3000)},1,\n'
    )
    status, out = check(sites, "--fleet", "fleet.csv")
    assert status == 2
    for words in (
        "--decimal-mark",
        "--start",
        "fleet.csv row 2",
        "'Harbour'",
        "'Airport'",
        "3.0 km",
    ):
        assert words in out


def test_an_unreadable_file_does_not_hide_the_other(check):
    status, out = check("lat,latitude,lon\n1,2,3\n")
    assert status == 2
    assert "--lat-column" in out
    assert "Depots: depots.csv" in out


def test_what_only_the_whole_shows(check):
    sites = f"lat,lon,demand_t\n{place(500, 0)},9\n{place(900, 0)},9\n"
    assert check(sites, "--vehicles", "1", "--capacity", "10")[0] == 0
    status, out = check(sites, "--vehicles", "1", "--capacity", "10", "--single-trip")
    assert (status, "need 18" in out) == (2, True)
    text_file("name,capacity_kg\nTruck,9000\n", "fleet.csv")
    assert "is in tonnes" in check(sites, "--fleet", "fleet.csv")[1]


@pytest.mark.parametrize("with_depots", [True, False])
def test_swapped_coordinates_in_range(check, with_depots):
    sites = f"lon,lat\n{place(500, 0)}\n"
    status, out = check(sites, with_depots=with_depots)
    assert (status, "--swap-lat-lon sites" in out) == (2, True)
    assert check(sites, "--swap-lat-lon", "sites", with_depots=with_depots)[0] == 0


def test_no_usable_site_would_stop_a_plan(check):
    assert check("lat,lon\n0,0\n")[0] == 2


def test_without_roads_nothing_is_downloaded(roads, capsys):
    assert main(["check", "depots.csv"]) == 0
    assert "The roads were not checked" in capsys.readouterr().out


def test_a_name_cannot_drive_the_terminal(check):
    _, out = check('name,lat,lon\n"\x1b[2J[red]A\nB",0,0\n')
    assert "\x1b" not in out
    assert r"row 2 (\x1b[2J[red]A\nB)" in out


def test_an_option_can_be_repeated_for_another_table(check):
    text_file(f"a,b\n{place(100, 0)}\n", "depots.csv")
    words = ["--lat-column", "depots:a", "--lon-column", "depots:b", "--lon-column", "east"]
    sites = f'lat,east,demand\n{place(500, 0)},"1,200"\n'
    assert check(sites, *words, "--decimal-mark", ",")[0] == 0


def test_a_messy_workbook_gives_the_plan_of_clean_files(roads):
    spots = [place(x, 20) for x in (500, 3000, 8100)]
    text_file("id,lat,lon,demand\n" + "".join(f"0{i},{p},1500.5\n" for i, p in enumerate(spots)))
    text_file("name,count,capacity,depot\nTruck,2,3100,Yard\n", "fleet.csv")
    rows = [
        [f"0{i}", p.replace(",", "; ").replace(".", ","), "1.500,5"] for i, p in enumerate(spots)
    ]
    book = workbook(
        Abrigos=[
            ["Abrigos, maio"],
            [],
            [" CÓDIGO", "Coordenadas", "Demanda"],
            *rows,
            ["Total", None, 4501.5],
        ],
        Depósitos=[["Nome", "GPS"], ["Yard", place(100, 0)]],
        Frota=[["Veículo", "Quantidade", "Capacidade", "Depósito"], ["Truck", 2, 3100, "yard"]],
    )
    options = {"roads": roads, "method": "approximation"}
    clean = rr.plan("sites.csv", "depots.csv", fleet="fleet.csv", **options)
    messy = rr.plan(book, book, fleet=book, **options)
    assert clean.sites_served == 3
    pd.testing.assert_frame_equal(messy.stops.drop(columns="row"), clean.stops.drop(columns="row"))
