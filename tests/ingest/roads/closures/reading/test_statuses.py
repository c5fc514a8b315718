from math import inf

import pytest
from pytest import approx

from relief_routing.ingest.roads.closures.reading import status_words
from relief_routing.ingest.roads.closures.reading.status import Status, status_in
from tests.ingest.roads.closures.reading.samples import (
    OPEN,
    SHUT,
    SLOW,
    effects,
    layer,
    read,
    rows,
)
from tests.wording import refused


@pytest.mark.parametrize(
    ("header", "passable", "impassable"),
    [
        ("Road Status", "Re-opened to traffic", "not passable"),
        ("Estado de la vía", "Vía habilitada", "NO TRANSITABLE"),
        ("Situação", "Liberada", "Intransitável"),
        ("État", "Rouverte à la circulation", "non praticable"),
        ("Yol Durumu", "TRAFİĞE AÇIK", "açık değil"),
        ("Kondisi", "Sudah dapat dilalui", "tidak dapat dilalui"),
        ("الحالة", "الطريق سالك", "غير سالك"),
        ("通行状況", "通行止め解除", "全面通行止め"),
        ("道路状态", "已恢复通行", "不可通行"),
        ("상태", "통행가능", "통행불가"),
        ("Стан", "Рух відновлено", "не відкрито"),
        ("Состояние", "Проезд открыт", "Перекрыта"),
        ("Zustand", "Sperrung aufgehoben", "nicht befahrbar"),
        ("Stato", "Riaperta", "non transitabile"),
        ("स्थिति", "सड़क खुली है", "खुला नहीं"),
        ("অবস্থা", "খোলা", "রাস্তা বন্ধ"),
        ("damage_gra", "No visible damage", "Possibly damaged"),
        ("status", "Detour", "closed, detour in place"),
        ("status", "inactive", "active"),
        ("Passable?", "Sim", "No"),
        ("is_closed", False, True),
        ("RoadClosed", 0, 1),
        ("active", "N", "Y"),
        ("damage", "none", "yes"),
        ("state", "open", "closed"),
        ("type", "Detour", "open"),
    ],
)
def test_statuses_in_each_language(header, passable, impassable):
    found = read(rows({header: [passable, impassable]}))
    assert (found.effects(2), found.warnings) == ([OPEN, SHUT], [])


def test_what_only_looks_open_closes_the_road_and_is_named():
    cells = [
        "open until 17:00", "will be reopened", "open?", "yes", "unknown", "detour in place",
        "detour open", "解除予定", "reabrirá", "open to pedestrians", "open, now closed", "2",
        "Mill lane closed?", "never closed",
    ]  # fmt: skip
    found = read(rows({"status": cells}))
    assert found.effects(len(cells)) == [SHUT] * len(cells)
    for row, cell in enumerate(cells, 1):
        assert f"{cell!r} (row {row})" in found.warned
    assert effects({"passable": [0, 1, 2]}) == [SHUT] * 3
    assert effects({"status": ["to clear", "both lane closed", "flooded, no damage"]}) == [SHUT] * 3


@pytest.mark.parametrize(
    "name", ["OPEN", "UNDAMAGED", "DETOUR", "SHUT", "HAZARD", "RESTRICTED", "LIGHT_ONLY", "SLOW"]
)
def test_no_word_turns_into_another_when_its_accents_are_dropped(name):
    for phrase in getattr(status_words, name).split(","):
        assert status_in(phrase.strip()) == Status[name], phrase


def test_a_restricted_road_is_closed_unless_it_says_to_whom():
    found = read(
        rows(
            {
                "status": ["restricted", "partially open", "restricted", "Restricted: 7,5 t", ""],
                "max_height_m": [None, 0, 3.2, None, 4],
            }
        )
    )
    assert found.effects(5) == [SHUT, SHUT, (1, inf, 3.2), (1, 7.5, inf), (1, inf, 4)]
    assert "rows 1 and 2: the road is restricted" in found.warned
    assert found.summary == (
        "Closures in closure table 1: 2 closed, 0 slowed, 3 limited by weight or height, "
        "0 left open. Columns used: 'status' and 'max_height_m'."
    )
    cells = ["closed to trucks", "one lane open", "damaged but passable"]
    assert effects({"status": cells}) == [(1, 3.5, inf), SLOW, SLOW]


@pytest.mark.parametrize(
    ("header", "cell", "tonnes", "metres"),
    [
        ("max_weight_t", "3,500", 3.5, inf),
        ("Weight limit (kg)", "3,500", 3.5, inf),
        ("MaxWeightKg", 7500, 7.5, inf),
        ("weight_lim", "12 000 kg", 12, inf),
        ("Peso máximo en toneladas", 8, 8, inf),
        ("Load limit", "10000 lbs", 4.536, inf),
        ("重量制限", "４トン", 4, inf),
        ("Clearance", "12' 6\"", inf, 3.81),
        ("Height limit (ft)", 10, inf, 3.048),
        ("Hauteur max", "3m50", inf, 3.5),
        ("限高", "280cm", inf, 2.8),
        ("Restriction", "max 5t, 2.5 m", 5, 2.5),
        ("Restrictions", "No trucks", 3.5, inf),
    ],
)
def test_limits_with_their_units(header, cell, tonnes, metres):
    assert effects({"status": ["open"], header: [cell]}) == [approx((1, tonnes, metres), abs=1e-3)]


def test_a_limit_never_opens_a_road_that_is_closed_for_another_reason():
    assert effects({"status": ["closed", "flooded", "xyz"], "max_weight": 40}) == [SHUT] * 3
    assert effects({"highway": ["primary"], "maxweight": 40}) == [SHUT]
    assert effects({"limite_de_": [40]}) == [SHUT]
    found = read(rows({"status": "open", "max_weight": ["7500", "heavy", "-3"]}))
    assert found.effects(3) == [SHUT] * 3
    assert "rows 1, 2 and 3: '7500', 'heavy' and '-3' in column 'max_weight'" in found.warned


@pytest.mark.parametrize("header", ["SpeedFactor", "speed_fact", "SpeedFacto", "Hız Çarpanı"])
def test_speed_factors(header):
    assert effects({header: ["0,5", "50%", "", 0, 1]}) == [SLOW, SLOW, SHUT, SHUT, OPEN]


def test_a_new_header_for_the_factor_is_never_a_refusal():
    found = read(rows({"speed multiplier": ["fast"]}))
    assert (found.effects(1), found.codes) == ([SHUT], ["closure_cell_unreadable"])


def test_columns_that_disagree_close_the_road():
    found = read(rows({"status": ["closed", "flooded", "open"], "speed_factor": [0.5, 0.5, 0]}))
    assert found.effects(3) == [SHUT, SLOW, SHUT]
    assert "rows 1 and 3: one column says" in found.warned
    columns = {"status": ["open", "active", "xyz"], "damage": ["destroyed", "none", "none"]}
    assert effects(columns) == [SHUT] * 3
    assert effects(columns, status_column="status") == [OPEN, SHUT, SHUT]
    assert effects({"status": "active", "passable": ["yes", "no"]}) == [OPEN, SHUT]
    assert effects({"Estado": "RS", "Situação": ["aberta", "fechada"]}) == [OPEN, SHUT]


def test_a_column_can_be_named_or_set_aside():
    assert effects({"status": ["open"]}, status_column="none") == [SHUT]
    both = [rows({"name": ["A", "B"], "Lage": ["frei", "gesperrt"]}), layer(name=["C"])]
    assert read(both, status_column="lage").names == ["B", "C"]
    with refused("has the column 'Lag', which --status-column Lag names"):
        read(both, status_column="Lag")
