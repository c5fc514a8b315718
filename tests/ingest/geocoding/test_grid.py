"""Addresses on a numbered grid, and numbers that differ anywhere."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relief_routing.ingest.geocoding.gazetteer import Gazetteer
from relief_routing.ingest.geocoding.map_features import MapFeature
from relief_routing.ingest.geocoding.matching import Verdict, find
from relief_routing.ingest.geocoding.words import Query
from tests.ingest.geocoding.town import look_up, spots
from tests.ingest.roads.maps import Map, at
from tests.ingest.samples import reasons


def feature(*points, **tags):
    return MapFeature("", tags, [[tuple(point) for point in at(*points).tolist()]])


def house(street, number, point=(0, 0), **tags):
    address = {"addr:street": street, "addr:housenumber": number}
    return feature(point, **{key: text for key, text in address.items() if text}, **tags)


def road(name, *points):
    return feature(*points, highway="residential", name=name)


def found(features, address, name=""):
    """The feature that a row is put at, or None."""
    match = find(Query(name, address), Gazetteer(features))
    return match.candidates[0].entry.features[0] if match.position else None


# A street and a number on the map; spellings of that address; and other addresses.
HOUSES = [
    (
        ("Calle 13", "19-62"),
        "Calle 13 # 19-62|Cl. 13 No. 19-62|CLL13#19-62|Clle 13 Nº 19 - 62|calle 13 n° 19 62"
        "|Calle 13 Nro 19–62|Calle 13 N 19-62|AC 13 19-62|Av. Calle 13, 19-62|19-62 Cl 13"
        "|Calle 13 N.º 19-62|Calle 13 # 19-62 apto 301|Calle 13 # 19-62 Barrio Centro",
        "Calle 13 # 13-62|Calle 19 # 13-62|Carrera 13 # 19-62|Calle 13 # 62-19|Calle 13 # 19"
        "|Calle 13 # 62|Calle 13A # 19-62|Calle 13 Bis # 19-62|Calle 13 # 19A-62|Calle 13 # 1962"
        "|Calle 13 Sur # 19-62|Calle 13 # 19-62 Sur|Calle 13 # 19-62, Sur|Calle 13N 19-62"
        "|Calle 13 # 19-62 (Sur)|Calle 13 # 19-62 apto 301 Sur"
        "|Calle 1 3 # 19-62|Calle 13 # 19-62-3|13 # 19-62|Dg 13 # 19-62|Calle 13 # 19 - 6",
    ),
    (
        ("Carrera 5", "3-08"),
        "Kr 5 # 3-8|Kra. 5a # 3-08|Cra 5ta No 3-08|Cr 5ª 3 08|Carrera Quinta # 3-08|AK 5 # 3-08",
        "Carrera 5A # 3-08|Carrera 5 # 3-80|Carrera 5 Este # 3-08|Carrera Sexta # 3-08",
    ),
    (
        ("Diagonal 48A Bis Sur", "12B-20"),
        "Dg 48 A bis sur # 12 B - 20|DG 48ABIS # 12B-20 SUR|Diag. 48a Bis S 12b 20",
        "Dg 48A Sur # 12B-20|Dg 48 Bis A Sur # 12B-20|Dg 48A Bis # 12B-20|Dg 48A Bis Sur # 12-20",
    ),
    (("Transversal 9", "16 Sur-45"), "Tv 9 # 16-45 Sur|Transv. 9 16 sur 45", "Tv 9 # 16-45"),
    (("Avenida Boyacá", "19-62"), "Av. Boyacá N° 19 - 62", "Av Boyacá 62|Av Boyacá # 62-19"),
    (("Avenida Boyacá", "13"), "Av. Boyacá # 13", "Av Boyacá # 13-13|Av Boyacá 13 - 62 Centro"),
    (
        ("6a Avenida", "12-34 Zona 1"),
        "6a Avenida 12-34 Zona 1|6 Av. 12-34, zona 1|Sexta Avenida 12-34 z. 1|6ta. Ave 12-34",
        "6a Avenida 12-34 Zona 10|6a Calle 12-34 Zona 1|12 Avenida 6-34|6a Avenida A 12-34",
    ),
    (("25 Avenida Norte", "1120"), "25 Av. Nte. #1120|25a Av Norte, 1120", "25 Av. Sur #1120"),
    (("3a Calle Poniente", "12"), "3 Calle Pte. No. 12", "12 Calle Poniente 3|3 Calle Ote. 12"),
    (
        ("Calle 60", "491"),
        "Calle 60 No. 491 x 57 y 59|C. 60 #491 por 57 y 59|Calle 60 x 57 y 59 No. 491|491 Calle 60",
        "Calle 60 No. 491-A x 57 y 59|Calle 491 No. 60|Calle 57 No. 491 x 60 y 62",
    ),
    (
        ("Avenida 5 Oriente", "208"),
        "5 Ote. 208|Av. 5 Oriente #208|Cinco Oriente 208",
        "5 Pte. 208|208 Oriente 5|Privada 5 Oriente 208",
    ),
    (
        ("Calle 7", "57"),
        "Calle 7 n° 57 e/ 32 y 33|7 N° 57 entre 32 y 33|Calle 7 e/ 32 y 33 nro. 57",
        "Calle 7 y 57|Calle 7 e/ 57 y 58|Calle 7 esq. 57|Calle 7 n° 1234 e/ 57 y 58|Calle 57 n° 7",
    ),
    (("23", "456"), "Calle 23 No. 456 e/ L y M|23 # 456", "Calle 23 No. 465 e/ L y M"),
    (("Obispo", "253"), "Obispo No. 253 e/ Aguiar y Cuba", "Obispo 255 e/ Aguiar y Cuba"),
    (("Carrera 19", "25-47"), "Carrera 19 entre calles 25 y 26, Casa N° 25-47", "Cra 19 # 26-47"),
    (("5 Norte", "1234"), "5 Norte 1234|Calle 5 Nte. N° 1234", "5 Poniente 1234|6 Norte 1234"),
    (("Rua 7", "123"), "R. 7, 123|Rua Sete, nº 123", "Rua 123, 7|Rua 7 de Setembro, 123"),
    (
        ("Rua 7", "Quadra 12, Lote 5"),
        "Rua 7, Qd. 12, Lt. 05|R 7 Q12 L5|Rua 7 Lote 5 Quadra 12",
        "Rua 7, Quadra 5, Lote 12|Rua 7, Quadra 12|Rua 7, Lote 5|Rua 12, Quadra 7, Lote 5",
    ),
    (("Rua 7 de Setembro", "15"), "R. 7 de Setembro, 15", "Rua 15 de Setembro, 7"),
    (("Calle 1° de Mayo", "5"), "1° de Mayo 5", "Calle 5 de Mayo 1|Calle 1 # 5"),
    (("Los Carrera", "123-125"), "Los Carrera 123|Los Carrera 125, 40300", "Carrera 123 # 125"),
    (("5th Avenue", "12"), "12 5th Ave|5th Ave 12", "5 12th Avenue"),
    (("Street 271", "12"), "12 Street 271|Street 271, No. 12", "271 Street 12|Street 12 271"),
    (("Main Street", "12"), "12 Main St 10016", "1234 Main St #12|12-14 Main St|1 2 Main St"),
]


@pytest.mark.parametrize(("mapped", "same", "others"), HOUSES, ids=[str(h[0]) for h in HOUSES])
def test_every_spelling_of_an_address_is_found_and_no_other_address(mapped, same, others):
    town = [house(*mapped), road(mapped[0], (-900, 10), (900, 10))]
    assert [text for text in same.split("|") if found(town, text) is not town[0]] == []
    assert [text for text in others.split("|") if found(town, text)] == []


@pytest.mark.parametrize(
    "tags",
    [
        ("Calle 14", "#16 - 45"),
        ("Cl. 14", "No. 16-41;16-45"),
        ("Calle 14", "Calle 14 # 16-45"),
        ("Calle 14", "14 # 16-45"),
        ("Calle", "14 # 16-45"),
        ("Calle 14 # 16", "45"),
        ("Calle 14 # 16-45", "16-45"),
        ("Calle 14 # 16-45", ""),
        ("", "Cll 14 16 45 Local 2"),
    ],
    ids=str,
)
def test_however_the_mapper_divided_the_address(tags):
    town = [house(*tags)]
    assert found(town, "Calle 14 # 16-45")
    assert not any(found(town, f"Calle 14 # {number}") for number in ("14-45", "16", "45", "45-16"))


def test_a_list_is_read_against_a_file(tmp_path):
    town = Map(tmp_path)
    town.road((0, 0), (1100, 0), name="Carrera 13")
    town.node((900, 10), **{"addr:street": "Carrera 13", "addr:housenumber": "19-62"})
    town.node((500, 10), **{"addr:street": "Carrera 13 # 15-10"})
    town.node((200, 10), **{"addr:full": "Kr 13 No. 12-20, Duitama"})
    numbers = ("19-62", "15-10", "12-20", "13-62")
    places = look_up(town.save(), *(("", f"Cra 13 # {number}") for number in numbers))
    assert spots(places) == [[900, 10], [500, 10], [200, 10]]
    assert "doubtful" in reasons(places)[3]


def test_a_spelling_with_two_meanings_is_doubtful_if_both_are_mapped():
    town = [house("Calle 5", "3-20"), house("Calle 5A", "3-20", (0, 50))]
    assert find(Query(address="Calle 5a # 3-20"), Gazetteer(town)).verdict == Verdict.AMBIGUOUS
    assert [found(town, f"Calle {n} # 3-20") for n in ("5ta", "5A")] == town
    assert not found([town[0], road("Calle 5A", (0, 50), (900, 50))], "Calle 5a # 3-20")


def test_the_zone_decides_between_houses_with_one_number():
    houses = [house("6a Avenida", "12-34", (0, y)) for y in (0, 1500)]
    zones = [feature((0, y), place="suburb", name=f"Zona {n}") for y, n in ((99, 1), (1400, 4))]
    assert [found(houses + zones, f"6a Av. 12-34 Zona {n}") for n in (1, 4, 9)] == [*houses, None]
    assert not found(houses + zones, "6a Av. 12-34")
    assert not found(houses[:1] + zones, "6a Av. 12-34 Zona 4")


def test_a_far_piece_of_the_street_is_a_rival_only_if_it_could_hold_the_block():
    town = [house("Calle 14", "16-45"), road("Calle 14", (5000, 0), (5150, 0))]

    def crossed_by(*numbers):
        return town + [road(f"Carrera {n}", (5000 + n, 0), (5000 + n, 99)) for n in numbers]

    assert not found(town, "Calle 14 # 16-45")
    assert not found(crossed_by(16, 17), "Calle 14 # 16-45")
    assert found(crossed_by(66, 67), "Calle 14 # 16-45") is town[0]
    assert not found(town[1:], "Calle 14 # 16-45")


@pytest.mark.parametrize(
    ("mapped", "same", "others"),
    [
        (("Calle 14", "16-45"), "Cl 14 16 45", ["Calle 14 # 80-10", "Calle 15 # 16-45"]),
        (
            ("High Street", "10-12"),
            "12 High St",
            ["99 High Street", "High Street, 99", "High St 12A"],
        ),
        (("Calle 7", "1234"), "Calle 7 n° 1234", ["Calle 7 n° 1250"]),
    ],
)
def test_a_named_place_is_not_taken_at_another_number(mapped, same, others):
    town = [house(*mapped, name="La Rebaja", amenity="pharmacy")]
    assert all(found(town, address, "La Rebaja") for address in (same, mapped[0]))
    assert not any(found(town, address, "La Rebaja") for address in others)


def test_numbers_in_a_name_keep_their_order():
    town = [feature((0, 0), building="yes", name="Calle 14 # 16-45")]
    assert found(town, "Cl 14 16-45")
    assert not found(town, "Cl 14 45-16")
    town = [feature((0, 0), building="yes", name="Block 3 House 5")]
    assert found(town, "House 5 Block 3")
    assert not found(town, "Block 5 House 3")


PIECES = "Calle|Cra|6a|Av.|14|0|16-45|#|N°|bis|Sur|e/|y|x|Zona|Qd|Lt|quinta|A|,|;|-|(|\0|²|٣|½"
TEXTS = st.lists(st.sampled_from([*PIECES.split("|"), *"      "]), max_size=14).map("".join)


@settings(max_examples=40)
@given(TEXTS, TEXTS, TEXTS)
def test_any_address_gives_a_match_or_none(street, number, typed):
    town = [house(street, number, name="La Rebaja"), road(street, (0, 0), (0, 900))]
    match = find(Query(address=f"{street} {typed}"), Gazetteer(town))
    assert (match.position is not None) == (match.confidence > 0.5)
