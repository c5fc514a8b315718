"""Judging a server's results by the same rules as the names in an extract."""

from dataclasses import replace

from relief_routing.errors import InputError
from relief_routing.ingest.earth import Box
from relief_routing.ingest.geocoding.bounds import areas_among, bounds_of, box_of, is_an_area
from relief_routing.ingest.geocoding.entries import Entry, EntryType
from relief_routing.ingest.geocoding.gazetteer import Gazetteer
from relief_routing.ingest.geocoding.map_features import MapFeature
from relief_routing.ingest.geocoding.matching import Match, Verdict, find
from relief_routing.ingest.geocoding.nominatim import Nominatim, Result
from relief_routing.ingest.geocoding.scoring import Candidate
from relief_routing.ingest.geocoding.words import Query
from relief_routing.messages import Message

_LONGEST_TEXT = 250


def find_online(query: Query, server: Nominatim, area: Box) -> Match:
    """Ask for the address and then for the name: Nominatim finds little when given both."""
    texts = [Query(address=query.address, town=query.town)] if query.address else []
    texts += [Query(name=query.name, town=query.town)] if query.name else []
    features: list[MapFeature] = []
    match = Match(Verdict.NOT_FOUND)
    for text in texts:
        results = map(_feature, server.search(text.text[:_LONGEST_TEXT], area))
        features += [feature for feature in results if area.has(feature.position)]
        match = _match_results(query, features)
        if match.verdict == Verdict.FOUND:
            break
    return match


def area_named(text: str, server: Nominatim) -> Box:
    """The box that the `geocoder_area` option gives, as four numbers or as the name of a place."""
    box = box_of(text.split(","))
    if box is None and (results := server.search(text, None)):
        box = bounds_of((areas_among(results) or results)[0])
    if box is None or not is_an_area(box):
        raise InputError(
            Message(
                "unknown_geocoder_area",
                "{@geocoder_area} {area:quoted} is neither a place that the geocoder knows nor a "
                "box. Give a town with its country, or west,south,east,north in degrees.",
                area=text,
            )
        )
    return box


def _match_results(query: Query, features: list[MapFeature]) -> Match:
    """Match a query against a server's results. If none is like it, the first three are listed."""
    match = find(query, Gazetteer(features))
    if match.verdict == Verdict.NOT_FOUND and features:
        entries = [
            Entry(EntryType.PLACE, feature.tags["is_in"], [feature]) for feature in features[:3]
        ]
        return Match(Verdict.POOR_MATCH, tuple(Candidate(entry, 0, False) for entry in entries))
    # A server gives one piece of a street, so its length is unknown.
    if match.verdict == Verdict.FOUND and match.candidates[0].entry.type == EntryType.STREET:
        return replace(match, verdict=Verdict.TOO_LARGE)
    return match


def _feature(result: Result) -> MapFeature:
    """A Nominatim result as a map feature, with the tags that it would have in an extract."""
    point = (float(result["lon"]), float(result["lat"]))
    names, address = (_texts(result.get(key)) for key in ("namedetails", "address"))
    whole = str(result.get("display_name", ""))
    key, value = str(result.get("category") or result.get("class")), str(result.get("type", "yes"))
    tags = {**names, "is_in": whole}
    first, second, *_ = *whole.split(", "), ""
    if not address and (first.isdecimal() or (value == "house" and first[:1].isdecimal())):
        address = {"house_number": first, "road": second}
    if "house_number" in address and "road" in address:
        tags |= {"addr:housenumber": address["house_number"], "addr:street": address["road"]}
    if name := result.get("name") or ("addr:street" not in tags and first):
        tags.setdefault("name", str(name))
    if (key, value) != ("place", "house"):
        tags["place" if key == "boundary" else key] = value
    is_street = key == "highway" and value != "bus_stop"
    return MapFeature(str(result.get("place_id")), tags, [[point, point] if is_street else [point]])


def _texts(details: object) -> dict[str, str]:
    return {key: str(value) for key, value in details.items()} if isinstance(details, dict) else {}
