"""Measure offline geocoding in a made-up Colombian town, whose addresses are on a numbered grid.

    python benchmarks/geocoding_grid.py --seeds 1 2 3

Each town has 300 mapped houses. Each is asked for in a random spelling, and so is a neighbour that
is not on the map. docs/benchmarks.md gives the figures.
"""

import argparse
import csv
import math
import random
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import osmium

from relief_routing.ingest.inputs.places import read_sites
from relief_routing.options.declared import PlaceOptions

HOUSES = 300
BLOCK_M = 100
DEGREE_M = 111_195
NUMBERS = range(1, 21)
# Each street's name after Calle or Carrera, and its distance from the origin in blocks.
STREETS = {str(n): n for n in NUMBERS} | {"7A": 7.5, "12B": 12.5, "15 Bis": 15.3}
SIDES = {"Calle": "Sur", "Carrera": "Este"}
SPELLINGS = {
    "Calle": ["Calle", "Cl", "Cl.", "Cll", "Clle", "Av. Calle", "AC"],
    "Carrera": ["Carrera", "Cra", "Cra.", "Kr", "Kra", "Cr", "AK"],
}
SIGNS = [" # ", " #", "#", " No. ", " No ", " Nº ", " N° ", " Nro. ", " "]


class House(NamedTuple):
    kind: str
    street: str
    side: str
    cross: int
    metres: int

    @property
    def position(self) -> tuple[float, float]:
        across = STREETS[self.street] * (-1 if self.side else 1)
        return in_degrees(self.kind, across + 0.1, self.cross + self.metres / BLOCK_M)


def in_degrees(kind: str, across: float, along: float) -> tuple[float, float]:
    west, north = (along, across) if kind == "Calle" else (across, along)
    return -73 - west * BLOCK_M / DEGREE_M, 5 + north * BLOCK_M / DEGREE_M


def other_kind(kind: str) -> str:
    return "Carrera" if kind == "Calle" else "Calle"


def random_house(rng: random.Random) -> House:
    kind = rng.choice(list(SIDES))
    side = SIDES[kind] if rng.random() < 0.15 else ""
    return House(kind, rng.choice(list(STREETS)), side, rng.choice(NUMBERS), rng.randrange(2, 99))


def neighbour(house: House, rng: random.Random) -> House:
    """An address that differs in one thing, or has two numbers swapped."""
    changes = [
        house._replace(kind=other_kind(house.kind), side=""),
        house._replace(street=rng.choice(list(STREETS))),
        house._replace(side="" if house.side else SIDES[house.kind]),
        house._replace(cross=rng.choice(NUMBERS)),
        house._replace(metres=house.metres + 2),
        house._replace(cross=house.metres, metres=house.cross),
    ]
    if house.street.isdecimal():
        changes += [
            house._replace(street=str(house.cross), cross=int(house.street)),
            house._replace(cross=int(house.street)),
        ]
    return rng.choice(changes)


def tags_of(house: House, rng: random.Random) -> dict[str, str]:
    """The address, divided between the tags in one of several ways."""
    street = f"{house.kind} {house.street} {house.side}".strip()
    number = f"{house.cross}-{house.metres:02}"
    street, number = rng.choice(
        [
            *[(street, number)] * 4,
            (street, f"# {house.cross} - {house.metres}"),
            (street, f"{street} # {number}"),
            (f"{street} # {house.cross}", str(house.metres)),
            (f"{street} No. {number}", ""),
        ]
    )
    return {"addr:street": street} | ({"addr:housenumber": number} if number else {})


def typed(house: House, rng: random.Random) -> str:
    number = f"{house.cross}{rng.choice(['-', '-', ' - ', ' '])}{house.metres:0{rng.choice('12')}}"
    pieces = [f"{rng.choice(SIGNS)}{number}", f" {house.side}".rstrip()]
    rng.shuffle(pieces)
    text = f"{rng.choice(SPELLINGS[house.kind])} {house.street}{''.join(pieces)}"
    return rng.choice([str, str, str.upper, str.lower])(text)


def write_town(path: Path, houses: list[House], rng: random.Random) -> None:
    nodes = [(house.position, tags_of(house, rng)) for house in houses]
    ways = []
    for kind, side in SIDES.items():
        for street, across in STREETS.items():
            for name, sign in ((f"{kind} {street}", 1), (f"{kind} {street} {side}", -1)):
                first = len(nodes) + 1
                nodes += [(in_degrees(kind, sign * across, along), {}) for along in range(1, 23)]
                ways.append((list(range(first, len(nodes) + 1)), name))
    with osmium.SimpleWriter(path) as writer:
        for ref, (position, tags) in enumerate(nodes, 1):
            writer.add_node(osmium.osm.mutable.Node(id=ref, location=position, tags=tags))
        for ref, (refs, name) in enumerate(ways, 1):
            tags = {"highway": "residential", "name": name}
            writer.add_way(osmium.osm.mutable.Way(id=ref, nodes=refs, tags=tags))


def measure(seed: int, *, show: bool) -> Counter[tuple[str, str]]:
    """Count the rows by whether they are mapped, and by outcome. Only the very house is right."""
    rng = random.Random(seed)
    mapped: list[House] = []
    while len(mapped) < HOUSES:
        mapped += {random_house(rng)} - set(mapped)
    asked = list(mapped)
    for house in mapped:
        while (other := neighbour(house, rng)) in mapped:
            pass
        asked.append(other)
    texts = [typed(house, rng) for house in asked]
    with tempfile.TemporaryDirectory() as folder:
        town, sites = Path(folder, "town.osm.pbf"), Path(folder, "sites.csv")
        write_town(town, mapped, rng)
        with sites.open("w", encoding="utf-8", newline="") as stream:
            rows = [(number, text, "", "") for number, text in enumerate(texts)]
            # One row has a position, since a list in which nothing is placed is refused.
            csv.writer(stream).writerows([("id", "address", "lat", "lon"), *rows, ("", "", 5, -73)])
        table = read_sites(sites, PlaceOptions(), extract=town, start=None).table
    counts: Counter[tuple[str, str]] = Counter()
    for house, text, row in zip(asked, texts, table.itertuples(), strict=False):
        state, outcome = "mapped" if house in mapped else "not mapped", "unserved"
        if row.reason is None:
            is_there = math.dist(house.position, (row.lon, row.lat)) * DEGREE_M < 1
            outcome = "right" if is_there else "wrong"
        counts[state, outcome] += 1
        if show and (outcome == "wrong" or (state, outcome) == ("mapped", "unserved")):
            print(state, outcome, text, row.reason)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--show", action="store_true", help="list the misses and the wrong rows")
    arguments = parser.parse_args()
    counts = sum((measure(seed, show=arguments.show) for seed in arguments.seeds), Counter())
    print(
        "| Addresses | Found | Doubtful or not found | Confidently wrong |\n" + "| --- " * 4 + "|"
    )
    for state in ("mapped", "not mapped"):
        cells = (counts[state, outcome] for outcome in ("right", "unserved", "wrong"))
        print("|", " | ".join([state, *map(str, cells)]), "|")


if __name__ == "__main__":
    main()
