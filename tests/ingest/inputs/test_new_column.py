"""One more declaration in columns/, and no other change, is enough to read a new column."""

import json
import subprocess
import sys

import pytest

from tests.ingest.samples import text_file

# Options and header names are worked out on import, so the columns are added in a new process.
PROGRAM = """
import json, sys
from relief_routing import columns
from relief_routing.columns import Cells, Column

for new in (
    Column("guests", tables=("sites",), cells=Cells.COUNT, help="", headers="guests, huéspedes",
           passed_through=True),
    Column("reserve", tables=("depots",), cells=Cells.AMOUNT, help="", headers="reserve"),
    Column("wakes", tables=("sites",), cells=Cells.EARLIEST_TIME, help="", headers="wakes",
           default=0),
    Column("axles", tables=("fleet",), cells=Cells.COUNT, help="", headers="axles", default=2),
):
    columns.COLUMNS[new.role] = new

from relief_routing.ingest.inputs.fleet import inspect_fleet
from relief_routing.ingest.inputs.places import inspect_places
from relief_routing.options.declared import PlaceOptions

def shown(reading):
    table = reading.places.table
    return {
        **json.loads(table.drop(columns="reason").to_json(orient="columns")),
        "reasons": [reason and str(reason) for reason in table["reason"]],
        "extra": list(reading.places.extra),
        "faults": list(map(str, reading.table.findings.faults)),
    }

def read(file, kind, **options):
    return shown(inspect_places(file, kind, PlaceOptions(**options), extract=None))

fleet = inspect_fleet("fleet.csv", PlaceOptions(), start=None)
json.dump(
    {
        "sites": read("sites.csv", "sites"),
        "depots": read("depots.csv", "depots"),
        "named": read("depots.csv", "depots", reserve_column="left"),
        "axles": [row.values["axles"] for row in fleet.rows[:2]],
        "fleet faults": list(map(str, fleet.table.findings.faults)),
    },
    sys.stdout,
)
"""


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    text_file("lat,lon,Huéspedes,wakes\n1,2,40,2h\n1,3,,\n1,4,1.5,\n", folder / "sites.csv")
    text_file("lat,lon,reserve,left\n1,2,plenty,7.5\n", folder / "depots.csv")
    text_file("name,axles\nA,3\nB,\nC,many\n", folder / "fleet.csv")
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM], cwd=folder, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_a_new_column_of_the_sites_is_read_checked_and_passed_through(read):
    sites = read["sites"]
    assert list(sites["guests"].values()) == [40, None, None]
    assert list(sites["wakes_s"].values()) == [7200, 0, 0]
    assert sites["reasons"] == [
        None,
        None,
        "The guests '1.5' is not a whole number of zero or more. "
        "Correct it, or leave the cell empty.",
    ]
    assert sites["extra"] == ["Huéspedes"]


def test_a_new_column_of_the_depots_has_its_option(read):
    (fault,) = read["depots"]["faults"]
    assert 'do without it with `reserve_column="none"`' in fault
    assert (list(read["named"]["reserve"].values()), read["named"]["faults"]) == ([7.5], [])
    assert read["named"]["extra"] == ["reserve"]


def test_a_new_column_of_the_fleet_is_read_and_checked(read):
    assert read["axles"] == [3, 2]
    assert read["fleet faults"] == [
        "fleet.csv row 4: the axles is 'many'. Correct it, or leave the cell empty."
    ]
