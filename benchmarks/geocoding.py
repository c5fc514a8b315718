"""Measure offline geocoding on real extracts, with names and addresses altered as people type them.

    python benchmarks/geocoding.py malta.osm.pbf heidelberg.osm.pbf --seeds 1 2 3

For each seed, a tenth of the targets are deleted from a copy of the extract. Every target is then
typed into a CSV file, which is read as any list of sites is. The truth is read here, with code that
shares nothing with the geocoder. docs/geocoding.md gives the method and the figures.
"""

import argparse
import csv
import random
import re
import tempfile
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import osmium
import shapely
from pyproj import Geod
from shapely.ops import nearest_points

from relief_routing.ingest.inputs.places import MATCH_COLUMN, read_sites
from relief_routing.options.declared import PlaceOptions

RIGHT_WITHIN_M = 100
MOST_STREETS = 500
PLACE_KEYS = {"amenity", "shop", "tourism", "leisure", "office", "historic", "building", "place"}
KEYBOARD = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
SHORT_FORMS = {
    "straße": "str.",
    "Straße": "Str.",
    "Street": "St",
    "Road": "Rd",
    "Avenue": "Ave",
    "Square": "Sq",
    "Saint": "St.",
    "Centre": "Center",
    " and ": " & ",
}
EARTH = Geod(ellps="WGS84")


@dataclass(eq=False)
class OsmObject:
    """One OSM object with a name or an address."""

    ref: tuple[str, int]
    tags: dict[str, str]
    shape: shapely.Geometry

    @property
    def is_street(self) -> bool:
        return self.ref[0] == "w" and "highway" in self.tags


@dataclass
class Target:
    """Something to look for, with every object on the map that its text describes."""

    kind: str
    item: OsmObject
    namesakes: list[OsmObject] = field(default_factory=list)

    def metres_from(self, point: shapely.Point) -> float:
        """To the object's centre, or for a street to the nearest of its ways."""
        if self.kind != "street":
            return metres(self.item.shape.centroid, point)
        return min(metres(nearest_points(t.shape, point)[0], point) for t in self.own_objects)

    @cached_property
    def own_objects(self) -> list[OsmObject]:
        """The namesakes that are this very object: mapped twice, or further ways of the street."""
        if self.kind != "street":
            centre = self.item.shape.centroid
            return [t for t in self.namesakes if metres(t.shape.centroid, centre) <= RIGHT_WITHIN_M]
        own = [self.item]
        for way in own:
            own += [
                t for t in self.namesakes if t not in own and t.shape.distance(way.shape) < 1e-3
            ]
        return own


def metres(one: shapely.Point, other: shapely.Point) -> float:
    return EARTH.inv(one.x, one.y, other.x, other.y)[2]


def unaccented(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.translate(str.maketrans("ħĦ", "hH")))
    return "".join(c for c in letters if not unicodedata.combining(c)).replace("ß", "ss")


def key_of(text: str) -> str:
    return re.sub(r"\W", "", unaccented(text).lower())


def read_objects(extract: Path) -> list[OsmObject]:
    objects = []
    keys = osmium.filter.KeyFilter("name", "addr:housenumber")
    for item in osmium.FileProcessor(extract).with_locations().with_filter(keys):
        nodes = [item] if item.is_node() else item.nodes if item.is_way() else []
        points = [(node.lon, node.lat) for node in nodes if node.location.valid()]
        if points:
            shape = shapely.LineString(points) if len(points) > 1 else shapely.Point(points[0])
            objects.append(OsmObject((item.type_str(), item.id), dict(item.tags), shape))
    return objects


def find_targets(objects: list[OsmObject], rng: random.Random) -> list[Target]:
    """Every named place and every address, once each, and a sample of the streets."""
    by_text = defaultdict(list)
    for item in objects:
        tags = item.tags
        if re.search(r"[^\W\d]", tags.get("name", "")):
            by_text["name", key_of(tags["name"])].append(item)
        if "addr:street" in tags and re.match(r"\d", tags.get("addr:housenumber", "")):
            by_text["address", key_of(tags["addr:street"]), tags["addr:housenumber"]].append(item)
    targets = defaultdict(list)
    for (kind, *_), namesakes in by_text.items():
        places = [t for t in namesakes if PLACE_KEYS & t.tags.keys() and not t.is_street]
        streets = [item for item in namesakes if item.is_street]
        if kind == "address":
            targets[kind].append(Target(kind, rng.choice(namesakes), namesakes))
        elif places:
            targets[kind].append(Target(kind, rng.choice(places), namesakes))
        elif streets:
            targets["street"].append(Target("street", rng.choice(streets), namesakes))
    streets = rng.sample(targets["street"], min(MOST_STREETS, len(targets["street"])))
    return targets["name"] + targets["address"] + streets


def with_typo(text: str, rng: random.Random) -> str:
    """Drop, double, swap or mistype one letter, anywhere in a word of four letters or more."""
    positions = [i for word in re.finditer(r"[^\W\d]{4,}", text) for i in range(*word.span())]
    if not positions:
        return text
    at = rng.choice(positions)
    letter = text[at]
    row = next((row for row in KEYBOARD if letter.lower() in row), "aeiou")
    column = row.find(letter.lower())
    neighbour = row[column - 1] if column > 0 else row[1]
    change = rng.choice(["drop", "double", "swap", "mistype"])
    if change == "swap" and at + 1 in positions:
        return text[:at] + text[at + 1] + letter + text[at + 2 :]
    return text[:at] + {"drop": "", "double": letter * 2}.get(change, neighbour) + text[at + 1 :]


def reordered(text: str, rng: random.Random) -> str:
    words = text.split()
    cut = rng.choice([1, len(words) - 1])
    return " ".join(words[cut:] + words[:cut])


def abbreviated(text: str, _: random.Random) -> str:
    for full, short in SHORT_FORMS.items():
        text = text.replace(full, short)
    return text


def without_accents(text: str, rng: random.Random) -> str:
    if rng.random() < 0.5:
        text = text.replace("ä", "ae").replace("ö", "oe").replace("ü", "ue")
    return unaccented(text)


def without_punctuation(text: str, rng: random.Random) -> str:
    return re.sub(r"['’.]", "", text).replace("-", rng.choice([" ", " ", ""]))


def without_an_article(text: str, _: random.Random) -> str:
    return re.sub(r"^(The |Il-|L-|Der |Die |Das )", "", text)


ALTERATIONS: list[tuple[float, Callable[[str, random.Random], str]]] = [
    (0.5, abbreviated),
    (0.5, without_an_article),
    (0.2, reordered),
    (0.7, without_accents),
    (0.5, without_punctuation),
    (0.4, with_typo),
    (0.05, with_typo),
    (0.6, lambda text, rng: rng.choice([str.lower, str.upper, str.title])(text)),
]


def typed(target: Target, rng: random.Random) -> tuple[str, str]:
    """A name cell and an address cell. Half of the addresses that have a town give it."""
    tags = target.item.tags
    text = tags["addr:street" if target.kind == "address" else "name"]
    for probability, alter in ALTERATIONS:
        if rng.random() < probability:
            text = alter(text, rng)
    if target.kind == "address":
        number = tags["addr:housenumber"]
        text = rng.choice([f"{text} {number}", f"{number} {text}", f"{number}, {text}"])
    if "addr:city" in tags and rng.random() < (0.5 if target.kind == "address" else 0.2):
        text += rng.choice([", ", ", ", " "]) + unaccented(tags["addr:city"])
    return (text, "") if target.kind == "name" else ("", text)


def write_without(extract: Path, gone: set[tuple[str, int]], copy: Path) -> None:
    """Copy the extract, with every tag taken off some objects."""
    with osmium.SimpleWriter(copy) as writer:
        for item in osmium.FileProcessor(extract):
            writer.add(item.replace(tags={}) if (item.type_str(), item.id) in gone else item)


def measure(
    extract: Path, seed: int, *, keep_namesakes: bool, show: bool
) -> Counter[tuple[str, str, str]]:
    """Count the rows by kind, by what the map holds, and by outcome."""
    rng = random.Random(seed)
    targets = find_targets(read_objects(extract), rng)
    cells = [typed(target, rng) for target in targets]
    absent = rng.sample(targets, len(targets) // 10)
    gone = {t.ref for one in absent for t in (one.own_objects if keep_namesakes else one.namesakes)}
    with tempfile.TemporaryDirectory() as folder:
        copy, sites = Path(folder, "map.osm.pbf"), Path(folder, "sites.csv")
        write_without(extract, gone, copy)
        with sites.open("w", encoding="utf-8", newline="") as stream:
            rows = [(number, *pair) for number, pair in enumerate(cells)]
            csv.writer(stream).writerows([("id", "name", "address"), *rows])
        places = read_sites(sites, PlaceOptions(), extract=copy, start=None)
    table = places.table.join(places.extra.filter([MATCH_COLUMN])).set_index("id")
    counts: Counter[tuple[str, str, str]] = Counter()
    for number, target in enumerate(targets):
        own = target.own_objects
        state = "findable" if len(own) == len(target.namesakes) else "repeated"
        state = "absent" if all(item.ref in gone for item in own) else state
        row = table.reindex([str(number)]).iloc[0]
        outcome = "unserved"
        if row["reason"] is None:
            off = target.metres_from(shapely.Point(row["lon"], row["lat"]))
            outcome = "right" if off <= RIGHT_WITHIN_M else "wrong"
        counts[target.kind, state, outcome] += 1
        if show and (outcome == "wrong" or (state, outcome) == ("findable", "unserved")):
            result = row["reason"] or row[MATCH_COLUMN]
            print(target.kind, state, outcome, cells[number], target.item.ref, result)
    return counts


def report(name: str, counts: Counter[tuple[str, str, str]]) -> None:
    def total(kinds: tuple[str, ...], state: str = "", outcome: str = "") -> int:
        return sum(
            count
            for (kind, its_state, its_outcome), count in counts.items()
            if kind in kinds and state in ("", its_state) and outcome in ("", its_outcome)
        )

    for kinds in (("name",), ("address",), ("name", "address"), ("street",)):
        rows, findable = total(kinds), total(kinds, "findable")
        cells = [
            name,
            " and ".join(kinds),
            rows,
            findable,
            f"{total(kinds, 'findable', 'right') / max(1, findable):.1%}",
            f"{total(kinds, outcome='wrong') / max(1, rows):.2%}",
            *(f"{total(kinds, s, 'wrong')} of {total(kinds, s)}" for s in ("absent", "repeated")),
        ]
        print("|", " | ".join(map(str, cells)), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("extracts", nargs="+", type=Path)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--show", action="store_true", help="list the misses and the wrong rows")
    parser.add_argument(
        "--keep-namesakes",
        action="store_true",
        help="delete an absent place, but leave others of exactly its name on the map",
    )
    arguments = parser.parse_args()
    print(
        "| Extract | Typed | Rows | Findable | Found within 100 m | Confidently wrong "
        "| Wrong, of the absent | Wrong, of the repeated |\n" + "| --- " * 8 + "|"
    )
    for extract in arguments.extracts:
        runs = (
            measure(extract, seed, keep_namesakes=arguments.keep_namesakes, show=arguments.show)
            for seed in arguments.seeds
        )
        report(extract.name.partition(".")[0], sum(runs, Counter()))


if __name__ == "__main__":
    main()
