"""Santiago's clocks skip from 24:00 to 01:00 on 5 September 2026, and go back on 4 April."""

import os
import time as system_time
from dataclasses import replace
from datetime import date, datetime, time
from zoneinfo import ZoneInfo

import pandas as pd
import pytest
from dateutil import tz

import relief_routing as rr
from relief_routing.export.map.panel import _ticks
from relief_routing.export.wording import moment
from relief_routing.support.clock import clock_at, misses_clock_change, parse_start, seconds_after
from tests.export.plans import small_plan

SANTIAGO = "America/Santiago"
SPRING = datetime(2026, 9, 5, 23, 30)


@pytest.mark.parametrize(
    "given",
    [
        "2026-09-05 23:30 America/Santiago",
        "5 Sep 2026 11:30 pm america/santiago",
        "2026-09-05T23:30:00-04:00[America/Santiago]",
        "2026-09-06 03:30Z America/Santiago",
        SPRING.replace(tzinfo=ZoneInfo(SANTIAGO)),
        SPRING.replace(tzinfo=tz.gettz(SANTIAGO)),
        pd.Timestamp(SPRING, tz=SANTIAGO),
    ],
)
def test_a_deadline_after_the_change_is_read_and_shown_as_typed(given):
    start = parse_start(given)
    assert start.tzinfo.key == SANTIAGO
    assert seconds_after(start, date(2026, 9, 6), time(3)) == 2.5 * 3600
    assert clock_at(start, 2.5 * 3600).isoformat() == "2026-09-06T03:00:00-03:00"


@pytest.mark.parametrize("given", ["2026-09-05 23:30", "2026-09-05 23:30-04:00"])
def test_without_a_named_zone_the_clock_runs_straight_on(given):
    start = parse_start(given)
    assert seconds_after(start, date(2026, 9, 6), time(3)) == 3.5 * 3600
    assert moment(3.5 * 3600, start) == "03:00, 06 Sep"


def test_the_hour_that_comes_twice():
    start = parse_start("2026-04-04 23:30 America/Santiago")
    assert [moment(minutes * 60, start) for minutes in (20, 40, 100)] == [
        "23:50",
        "23:10 (new time)",
        "00:10, 05 Apr",
    ]
    assert seconds_after(start, start.date(), time(23, 50)) == 20 * 60
    assert seconds_after(start, start.date(), time(23, 10)) == 40 * 60


def test_a_misspelt_zone_is_refused_with_the_right_one():
    with pytest.raises(rr.InputError, match="Write one like America/Sao_Paulo"):
        parse_start("2026-09-05 23:30 America/San Paulo")


def test_a_loaded_plan_shows_the_same_times(tmp_path):
    plan = replace(small_plan(), start=parse_start(f"{SPRING} {SANTIAGO}"))
    plan.save(tmp_path / "first", formats="json")
    rr.read_plan(tmp_path / "first").save(tmp_path / "again", formats="map,sheets,gpx,csv")
    for name in ("map.html", "sheets.html", "gpx/Truck-1.gpx", "manifest.csv"):
        assert "01:25, 06 Sep" in (tmp_path / "again" / name).read_text("utf-8")
    assert _ticks(plan, 3900) == [(0, "23:30"), (1800, "01:00"), (3600, "01:30")]


@pytest.mark.skipif(os.name == "nt", reason="a process can't choose its zone")
def test_a_change_of_this_computers_clocks_is_noticed(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "CLT4CLST,M9.1.6/24,M4.1.6/24")
        system_time.tzset()
        zones = ["", "-04:00", "+02:00", f" {SANTIAGO}"]
        missed = [misses_clock_change(parse_start(f"{SPRING}{zone}"), 3600) for zone in zones]
        missed.append(misses_clock_change(SPRING, 600))
    system_time.tzset()
    assert missed == [True, True, False, False, False]
