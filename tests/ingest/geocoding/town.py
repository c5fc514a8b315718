"""A made-up map of two villages, 8 km apart, drawn in metres."""

import pandas as pd

from tests.ingest.roads.maps import Map, in_metres
from tests.ingest.samples import sites

SPOTS = {
    "school": (300, 40),
    "clinic": (650, -60),
    "hall": (8200, 30),
    "west 12": (100, 20),
    "east 12": (8100, 20),
    "east 14": (8300, 20),
    "mill 3a": (20, 200),
}


def square(x, y, half):
    corners = [
        (x - half, y - half),
        (x + half, y - half),
        (x + half, y + half),
        (x - half, y + half),
    ]
    return [*corners, corners[0]]


def two_villages(folder):
    town = Map(folder)
    town.node((400, 100), place="village", name="Westby")
    town.node((8300, 100), place="village", name="Għar Lapsi")
    town.road((0, 0), (400, 0), (800, 0), (1400, 0), name="High Street")
    town.road((1400, 0), (8000, 0))
    town.road((8000, 0), (8200, 0), (8400, 0), name="High Street")
    town.road((0, 0), (0, 200), (0, 400), name="Mühlenstraße")
    town.road((800, 0), (800, 60), (800, 120), name="Short Lane")
    town.way(*square(*SPOTS["school"], 20), amenity="school", name="Saint Thérèse Primary School")
    town.node(
        SPOTS["clinic"], amenity="clinic", name="Klinika Ħamrija", **{"name:en": "Red Earth Clinic"}
    )
    town.node(SPOTS["hall"], amenity="community_centre", name="Fishermen's Hall")
    town.node((500, 30), amenity="pharmacy", name="Pharmacy")
    town.node((200, -30), amenity="bank", name="Harbour Bank")
    town.node((8350, -30), amenity="bank", name="Harbour Bank")
    town.node((700, 40), building="yes", name="Block 7")
    town.node((1000, 40), amenity="school", name="東門司小学校")
    town.node((5000, 40), amenity="bar", name="Westby Bar")
    for spot, street, number in [
        ("west 12", "High Street", "12"),
        ("east 12", "High Street", "12"),
        ("east 14", "High Street", "14"),
        ("mill 3a", "Mühlenstraße", "3a"),
    ]:
        town.node(SPOTS[spot], **{"addr:street": street, "addr:housenumber": number})
    return town


def look_up(extract, *rows, **options):
    """Read rows of name, address and town, each as long as it needs to be."""
    cells = [(*row, "", "")[:3] for row in rows]
    return sites(
        pd.DataFrame(cells, columns=["name", "address", "town"]), extract=extract, **options
    )


def spots(places):
    return in_metres(places.positions()).round().tolist()
