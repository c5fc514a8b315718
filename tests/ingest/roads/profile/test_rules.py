"""The driving profile, each rule timed over a kilometre of road."""

from math import inf

import pytest
from pytest import approx

import relief_routing as rr


def tags_of(text):
    return dict(pair.split("=") for pair in text.split(",") if pair)


def both_ways(town, tags, **options):
    """Seconds east and west over a kilometre with these tags, between two ordinary streets."""
    town.road((-2000, 0), (0, 0))
    town.way((0, 0), (1000, 0), **tags_of(tags))
    town.road((1000, 0), (3000, 0))
    times = town.times((-100, 0), (1100, 0), **options) - 20
    return times[0, 1], times[1, 0]


@pytest.mark.parametrize(
    ("tags", "kmh"),
    [
        ("highway=trunk", 85),
        ("highway=primary", 65),
        ("highway=secondary_link", 25),
        ("highway=motorway_link", 45),
        ("highway=residential", 25),
        ("highway=service", 15),
        ("highway=track", 10),
        ("highway=track,maxspeed=90", 10),
        ("highway=track,smoothness=very_horrible", 5),
        ("highway=primary,maxspeed=50", 40),
        ("highway=primary,maxspeed=50 ", 40),
        ("highway=primary,maxspeed=30 mph", 38.62),
        ("highway=primary,maxspeed=50;70", 40),
        ("highway=primary,maxspeed=RU:urban", 48),
        ("highway=primary,maxspeed=PT:urban", 40),
        ("highway=primary,maxspeed=DE:zone30", 24),
        ("highway=primary,maxspeed=walk", 5.6),
        ("highway=primary,maxspeed=signals", 65),
        ("highway=primary,maxspeed=0", 65),
        ("highway=living_street,maxspeed=none", 10),
        ("highway=motorway,maxspeed=none,oneway=no", 112),
        ("highway=primary,maxspeed=100,surface=gravel", 40),
        ("highway=primary,surface=cobblestone", 30),
        ("highway=primary,surface=mud", 10),
        ("highway=residential,surface=unpaved", 25),
        ("highway=primary,surface=gravel,smoothness=very_bad", 20),
        ("highway=primary,access=no,motorcar=yes", 65),
        ("highway=primary,access=private", 65),
        ("highway=primary,access=agricultural;delivery", 65),
        ("highway=primary,maxheight=3.5", 65),
        ("highway=path,motor_vehicle=yes", 10),
        ("highway=primary,access=no,hgv=yes", 65),
        ("highway=primary,motorcar=no,hgv=designated", 65),
        ("highway=pedestrian,motor_vehicle=delivery", 10),
        ("highway=ford", 10),
        ("highway=winter_road", 10),
        ("route=ferry", 5),
        ("route=ferry,foot=yes,hgv=yes", 5),
        ("route=ferry,duration=2 hours", 0.5),
        ("route=ferry,duration=00:30", 2),
        ("route=ferry,duration=PT1H", 1),
        ("route=ferry,duration=6", 10),
    ],
)
def test_speed(town, tags, kmh):
    assert both_ways(town, tags) == approx((3600 / kmh,) * 2, rel=1e-3)


@pytest.mark.parametrize(
    "tags",
    [
        "highway=primary,access=no",
        "highway=primary,access=yes,motor_vehicle=no",
        "highway=primary,smoothness=impassable",
        "highway=primary,oneway=reversible",
        "highway=primary,construction=yes",
        "highway=primary,maxheight=1.8",
        "highway=primary,maxweight=1500 kg",
        "highway=service,area=yes",
        "highway=construction",
        "highway=steps,motorcar=yes",
        "highway=footway",
        "route=ferry,motorcar=no",
        "route=ferry,ferry=footway",
        "route=ferry,foot=yes,bicycle=yes",
        "highway=pedestrian",
        "highway=primary,width=1.2",
        "highway=primary,maxwidth:physical=1.2",
        "highway=primary,maxheight:physical=180 cm",
        "highway=primary,maxweightrating=1.5 tonnes",
        "waterway=river",
        "building=yes",
    ],
)
def test_what_is_not_driven(town, tags):
    assert both_ways(town, tags) == (inf, inf)


@pytest.mark.parametrize(
    ("tags", "east", "west"),
    [
        ("oneway=yes", 144, inf),
        ("oneway=1", 144, inf),
        ("oneway=true", 144, inf),
        ("oneway=-1", inf, 144),
        ("junction=roundabout", 144, inf),
        ("junction=circular", 144, inf),
        ("junction=roundabout,oneway=no", 144, 144),
        ("highway=motorway", 40, inf),
        ("motor_vehicle:forward=no", inf, 144),
        ("maxspeed:forward=45,maxspeed:backward=90", 100, 50),
    ],
)
def test_direction(town, tags, east, west):
    assert both_ways(town, f"highway=residential,{tags}") == approx((east, west), rel=1e-3)


@pytest.mark.parametrize(
    ("tags", "delay"),
    [
        ("highway=traffic_signals", 2),
        ("barrier=gate", 60),
        ("barrier=lift_gate", 60),
        ("barrier=toll_booth", 0),
        ("barrier=cattle_grid", 0),
        ("barrier=kerb,kerb=lowered", 0),
        ("barrier=bollard", inf),
        ("barrier=bump_gate", 60),
        ("barrier=hampshire_gate", 60),
        ("barrier=block", inf),
        ("barrier=block,access=private", inf),
        ("barrier=stile,access=yes", inf),
        ("barrier=turnstile,access=customers", inf),
        ("barrier=gate,width=1.2", inf),
        ("highway=crossing,width=1.2", 0),
        ("maxheight=1.9", inf),
        ("barrier=bollard,motorcar=yes", 0),
        ("barrier=gate,access=no", inf),
        ("barrier=height_restrictor,maxheight=1.9", inf),
    ],
)
def test_node_on_the_road(town, tags, delay):
    town.road((-2000, 0), (0, 0), (2000, 0))
    town.node((0, 0), **tags_of(tags))
    assert town.time((-500, 0), (500, 0)) == approx(100 + delay, abs=0.1)


@pytest.mark.parametrize(("end", "delay"), [((500, 0), 0), ((0, 500), 3.75), ((-490, -99), 7.5)])
def test_a_sharper_turn_takes_longer(town, end, delay):
    for tip in [(-500, 0), (500, 0), (0, 500), (-490, -99)]:
        town.road((0, 0), tip)
    assert town.time((-500, 0), end) == approx(100 + delay, abs=0.1)


@pytest.mark.parametrize("gated", [False, True])
def test_a_private_road_is_entered_but_is_no_short_cut(town, gated):
    town.road((-100, 0), (0, 0), (0, 1000), (400, 1000), (400, 0), (500, 0))
    town.road((0, 0), (100, 0), (400, 0), **{} if gated else {"access": "private"})
    if gated:
        town.node((100, 0), barrier="gate", access="private")
    times = town.times((-100, 0), (500, 0), (200, 0))
    assert times[0, 1] == approx(260 + 7.5, abs=0.2)
    assert times[2, 1] == approx(30, abs=0.2)
    assert times[1, 2] == approx(30, abs=0.2)


def test_a_ferry_for_customers_is_taken_like_any_other(town):
    town.road((-100, 0), (0, 0), (0, 9000), (400, 9000), (400, 0), (500, 0))
    town.way((0, 0), (400, 0), route="ferry", duration="2", access="customers")
    assert town.time((-100, 0), (500, 0)) == approx(140, abs=0.1)


def test_speed_factor_scales_every_time(town):
    town.road((0, 0), (500, 0), (1000, 0))
    town.node((500, 0), barrier="gate")
    assert town.time((0, 0), (1000, 0), speed_factor=0.5) == approx(320, abs=0.1)


@pytest.mark.parametrize(
    ("tags", "seconds"),
    [
        ("highway=primary", 120),
        ("highway=primary,maxspeed=90", 120),
        ("highway=primary,maxspeed=25", 180),
        ("highway=primary,surface=mud", 360),
        ("highway=track", inf),
        ("highway=secondary", 3600 / 55),
    ],
)
def test_a_planners_speeds(town, tmp_path, tags, seconds):
    profile = tmp_path / "speeds.toml"
    profile.write_text("format_version = 1\n[speeds]\nprimary = 30\ntrack = 0\n", "utf-16")
    assert both_ways(town, tags, profile=profile)[0] == approx(seconds, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[speeds]\nresidental = 20", "Did you mean residential"),
        ("[speeds]\nprimary = -5", "primary = -5 is not a speed"),
        ("[speeds]\nprimary = nan", "not a speed"),
        ("[speeds]\nprimary = '30'", "not a speed"),
        ("[speed]\nprimary = 30", "'speed' is not understood"),
        ("", "no speeds"),
        ("[speeds]\nprimary 30", "not valid TOML.*line 2"),
        ("format_version = 2\n[speeds]", "newer"),
    ],
)
def test_a_bad_profile_is_explained(town, tmp_path, text, message):
    town.road((0, 0), (100, 0))
    (tmp_path / "speeds.toml").write_text(text)
    with pytest.raises(rr.InputError, match=f"speeds.toml.*{message}"):
        rr.load_roads(town.save(), profile=tmp_path / "speeds.toml")
