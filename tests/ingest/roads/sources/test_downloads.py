"""Downloads, over real HTTP to a server on this machine."""

import gzip
import hashlib
import json
import re
import socket
import threading
import time
from datetime import UTC, date, datetime, timedelta
from email.utils import format_datetime

import numpy as np
import osmnx as ox
import pandas as pd
import pytest
import shapely
from pytest import approx

import relief_routing as rr
from relief_routing.progress import watched
from tests.ingest.roads.maps import at, closure, connected, two_bridges
from tests.ingest.roads.servers import Answer, reply, serving
from tests.needs import shared
from tests.wording import all_said, refused, said

DEPOT, SITE = at((0, 0)), at((0, 200))
HTML = Answer(b"<html><body>Please log in to the Wi-Fi</body></html>")

pytestmark = pytest.mark.usefixtures("cache")


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The pauses taken. They pass at once, and move the clock on."""
    taken, now = [], time.time
    monkeypatch.setattr(time, "sleep", taken.append)
    monkeypatch.setattr(time, "time", lambda: now() + sum(taken))
    return taken


@pytest.fixture
def good(town):
    return reply(two_bridges(town).elements())


def download(server, depots=DEPOT, sites=SITE, **options):
    return connected(depots, sites, overpass_url=server.url, nominatim_url=server.url, **options)


def boxes(request):
    """The (west, south, east, north) of each area in a query."""
    found = re.findall(r"\(([-\d.]+),([-\d.]+),([-\d.]+),([-\d.]+)\)", request.fields["data"])
    return [shapely.box(*map(float, (w, s, e, n))) for s, w, n, e in found]


def test_the_area_around_the_places_is_asked_for_with_restrictions_and_barriers(good):
    with serving(good) as server:
        assert download(server).seconds()[0, 1] == approx(20, 0.01)
    (request,) = server.requests
    assert request.user_agent == f"relief-routing/{rr.__version__}"
    assert all(
        box.covers(shapely.multipoints(at((-2990, -2990), (2990, 3190)))) for box in boxes(request)
    )
    for wanted in (
        "hgv",
        "destroyed:highway",
        "river",
        "ferry",
        "restriction",
        "node(w.roads)",
        "out body",
    ):
        assert wanted in request.fields["data"]


def test_a_download_is_kept_with_its_date_until_refreshed(town, good):
    town.ways[2][1]["maxspeed"] = "90"
    with serving(good, reply(town.elements())) as server:
        times = [download(server, refresh=refresh).seconds()[0, 1] for refresh in (0, 0, 1)]
    offline = download(server)
    assert [*times, offline.seconds()[0, 1]] == approx([20, 20, 10, 10], 0.01)
    assert len(server.requests) == 2
    assert re.search(f"downloaded on {date.today()}.*--refresh", said(offline.warnings[0]))
    assert (offline.warnings[0].code, offline.warnings[0].option) == (
        "roads_download_date",
        "refresh",
    )


def test_a_damaged_download_is_fetched_again(good, cache):
    with serving(good) as server:
        download(server)
        (kept,) = cache.glob("downloads/*")
        kept.write_bytes(kept.read_bytes()[:-9])
        assert download(server).seconds()[0, 1] == approx(20, 0.01)
    assert len(server.requests) == 2


def test_a_busy_server_gets_the_pauses_that_it_asks_for(good, pauses):
    later = format_datetime(datetime.now(UTC) + timedelta(seconds=100), usegmt=True)
    busy = [Answer(status=429, headers=[("Retry-After", wait)]) for wait in ("42", later)]
    with serving(*busy, Answer(status=504), good) as server:
        assert download(server).reasons == {}
    assert pauses[:3] == approx([42, 100, 30], abs=5)


def error_page(text, status=200):
    page = f'<html><p><strong style="color:#FF0000">Error</strong>: {text} </p></html>'
    return Answer(page.encode(), status)


DISPATCHER = (
    "runtime error: open64: 0 Success /osm3s_osm_base Dispatcher_Client::request_read_and_idx"
)


@pytest.mark.parametrize(
    "busy",
    [
        Answer(status=429),
        Answer(status=429, headers=[("Retry-After", "2")]),
        error_page(f"{DISPATCHER}::protocol_error"),
        error_page(f"{DISPATCHER}::timeout. The server is probably too busy."),
        error_page(f"{DISPATCHER}::duplicate_query", 400),
        reply([], remark=f"{DISPATCHER}::rate_limited. Please check /api/status."),
    ],
)
def test_a_busy_server_is_left_alone_for_30_seconds_however_it_says_so(good, busy, pauses):
    with serving(busy, good) as server:
        assert download(server).seconds()[0, 1] == approx(20, 0.01)
    assert pauses == [30]


def test_a_real_refusal_of_a_repeated_query_is_reported_as_a_busy_server():
    page = Answer(shared("replies/overpass_duplicate_query.html").read_bytes())
    with serving(page) as server, refused(r"is busy \(duplicate_query\)", rr.ServiceError):
        download(server)


def test_a_road_named_like_an_error_is_no_error(town):
    two_bridges(town).road((0, 0), (5, -50), name="too busy", remark="too busy")
    with serving(reply(town.elements())) as server:
        assert download(server).reasons == {}
    assert len(server.requests) == 1


@pytest.mark.parametrize("failures", [0, 3])
def test_no_query_is_sent_a_fourth_time_within_its_timeout(good, failures, pauses):
    with serving(*[Answer(status=504)] * failures, good) as server:
        while len(server.requests) < 7:
            download(server, refresh=True)
        download(server)
    (query,) = {request.fields["data"] for request in server.requests}
    times = np.array([request.time for request in server.requests])
    assert len(times) == 7
    assert (times[3:] - times[:-3]).min() > int(re.search(r"timeout:(\d+)", query)[1])
    assert sum(pauses) < 400


def test_a_download_of_the_first_release_still_serves_and_says_what_it_lacks(good, cache):
    core, outskirts = (
        "(44.97000,19.96000,45.03000,20.04000)",
        "(44.83000,19.76000,45.17000,20.24000)",
    )
    main = "|".join(
        f"{name}|{name}_link" for name in ("motorway", "trunk", "primary", "secondary", "tertiary")
    )
    query = (
        f'[out:json][timeout:180];(way["highway"~"^({main}|unclassified|residential|service|'
        f'living_street|road|track|ferry)$"]{core};'
        + "".join(f'way["highway"]["{k}"]{core};' for k in ("motorcar", "motor_vehicle", "vehicle"))
        + f'way["highway"~"^({main}|ferry)$"]{outskirts};'
        f'way["route"~"^(ferry|shuttle_train)$"]{outskirts};)->.roads;'
        '(.roads;node(w.roads);relation(bw.roads)["type"~"^restriction"];);out body;'
    )
    with serving(good) as server:
        key = hashlib.sha256(json.dumps([1, server.url, query]).encode()).hexdigest()
        (cache / "downloads").mkdir(parents=True)
        (cache / "downloads" / f"{key}.gz").write_bytes(gzip.compress(b"2026-03-04\n" + good.body))
        old = " ".join(all_said(download(server).warnings))
        assert server.requests == []
        download(server, refresh=True)
    assert re.search("downloaded on 2026-03-04.*lacks rivers", old)
    assert [each.code for each in download(server).warnings] == ["roads_download_date"]


@pytest.mark.parametrize(
    ("spoil", "message", "tries"),
    [
        (lambda _: Answer(status=429), "HTTP 429", 4),
        (lambda _: Answer(status=504), "HTTP 504", 4),
        (lambda _: Answer(status=429, headers=[("Retry-After", "3600")]), "pause of 3600 s", 1),
        (lambda _: Answer(status=403), "refused", 1),
        (lambda _: HTML, "not JSON", 1),
        (lambda _: error_page("runtime error: no &quot;db&quot;"), 'error page.*no "db"', 1),
        (lambda _: error_page(f"{DISPATCHER}::protocol_error"), "is busy", 4),
        (lambda good: good._replace(cut_off=True), "broke off", 4),
        (lambda good: Answer(good.body[:-30]), "cut short", 1),
        (lambda good: Answer(good.body[:-1] + b', "remark": "timed out"}'), "timed out", 1),
    ],
)
def test_a_failed_download_is_an_error_and_is_not_kept(good, cache, spoil, message, tries):
    with serving(spoil(good)) as server, refused(f"{message}.*extract", rr.ServiceError):
        download(server)
    assert len(server.requests) == tries
    assert not (cache / "downloads").exists()


def test_a_server_that_is_down():
    with serving() as server:
        pass
    with refused(r"can't be reached.*--roads", rr.ServiceError) as caught:
        download(server)
    failure = caught.value.message
    assert (failure.code, failure.option) == ("service_failed", "overpass_url")
    assert failure.values["fault"].code == "service_unreachable"


def test_a_stop_ends_the_pause_before_another_try(good):
    stop, steps = threading.Event(), []

    def stop_at_the_pause(step):
        steps.append(step.code)
        if step.code == "retrying_request":
            stop.set()

    with (
        serving(Answer(status=429), good) as server,
        watched(stop_at_the_pause, stop),
        pytest.raises(rr.StoppedError),
    ):
        download(server)
    assert (steps, len(server.requests)) == (["downloading_roads", "retrying_request"], 1)


def test_an_oversized_area_is_refused_before_any_request(good):
    sites = at((60_000, 60_000), (120_000, 120_000))
    with serving(good) as server, pytest.raises(rr.InputError, match=r"km².*extract"):
        download(server, sites=sites)
    assert server.requests == []


@pytest.mark.parametrize("others", [1, 9])
def test_a_site_far_from_the_others_is_named_before_any_request(good, others):
    sites = np.vstack([at((2_000_000, 0)), at(*[(100 * n, 200) for n in range(others)])])
    with serving(good) as server, pytest.raises(rr.InputError, match=r"^row 1 is 2000 km from"):
        download(server, sites=sites)
    assert server.requests == []


def test_a_site_with_swapped_coordinates_is_named_as_such(good):
    with serving(good) as server, pytest.raises(rr.InputError, match=r"row 2 .* look swapped"):
        download(server, sites=np.vstack([SITE, SITE[:, ::-1]]))


def test_ten_outliers_are_named_and_the_rest_are_counted(good):
    sites = at(*[(100 * n, 200) for n in range(30)], *[(2_000_000, 100 * n) for n in range(12)])
    with serving(good) as server, refused(r"So are 2 more\.\nNothing was downloaded") as caught:
        download(server, sites=sites)
    codes = [part.code for part in caught.value.message.parts]
    assert codes == [*["place_is_outlier"] * 10, "more_outliers", "correct_outliers"]


def test_a_reply_that_lacks_nodes_is_flagged(town):
    two_bridges(town).missing.add(town.node((-500, 0)))
    with serving(reply(town.elements())) as server:
        assert "lacks 1 of its roads' nodes" in said(download(server).warnings[0])


def test_an_area_with_no_roads():
    with serving(reply([])) as server, pytest.raises(rr.InputError, match="may be swapped"):
        download(server)


def test_a_wider_area_is_fetched_when_the_way_round_may_lie_outside(town):
    wide = reply(two_bridges(town, far=8000).elements())
    town.ways.pop()
    narrow, shut = reply(town.elements()), closure(shapely.Point(0, 100))
    with serving(narrow, wide) as server:
        assert download(server, closures=shut).seconds()[0, 1] == approx(1620, abs=0.5)
    assert boxes(server.requests[1])[0].contains(shapely.Point(at((8000, 0))[0]))

    with serving(narrow, Answer(status=403)) as server:
        joined = download(server, closures=shut)
    assert list(joined.reasons) == [1]
    assert "A longer way round may exist" in said(joined.warnings[-1])
    assert joined.warnings[-1].values["cause"].code == "service_failed"


def test_marikina_by_name():
    centres = pd.read_csv(shared("sites/marikina_evacuation_centers.csv"))
    points = centres[["longitude", "latitude"]].to_numpy()
    place, roads = (
        Answer(shared(f"roads/{name}.json").read_bytes())
        for name in ("nominatim_marikina", "overpass_marikina_manila")
    )
    settings, look_up = dict(vars(ox.settings)), socket.getaddrinfo
    with serving(place, roads) as server:
        download(server, points[:1], points[1:], place="Marikina, Philippines")
    joined = download(server, points[:1], points[1:], place="Marikina, Philippines")
    assert server.requests[0].fields["q"] == "Marikina, Philippines"
    assert boxes(server.requests[1])[0].covers(shapely.box(121.0744, 14.6177, 121.1351, 14.6758))
    saved = connected(points[:1], points[1:], roads=shared("roads/overpass_marikina_manila.json"))
    assert np.array_equal(joined.seconds(), saved.seconds())
    assert 9 <= len(joined.reasons) < len(points) / 5
    assert re.search("2025-09-09.*Marikina, Eastern Manila", " ".join(all_said(joined.warnings)))
    assert (vars(ox.settings), socket.getaddrinfo) == (settings, look_up)


@pytest.mark.parametrize(
    ("answer", "error", "message", "tries"),
    [
        (Answer(b"[]"), rr.InputError, "'Atlantis' was found", 1),
        (Answer(status=429), rr.ServiceError, "HTTP 429", 4),
        (HTML._replace(status=403), rr.ServiceError, "refused", 1),
        (HTML, rr.ServiceError, "no list of places", 1),
        (Answer(b'{"error": "down"}'), rr.ServiceError, "no list of places", 1),
    ],
)
def test_a_failing_name_server_is_not_taken_for_an_unknown_place(answer, error, message, tries):
    with serving(answer) as server, pytest.raises(error, match=message):
        download(server, place="Atlantis")
    assert len(server.requests) == tries
