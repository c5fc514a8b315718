"""Downloads, over real HTTP to a server on this machine."""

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
    taken = []
    monkeypatch.setattr(time, "sleep", taken.append)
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
        assert download(server).seconds[0, 1] == approx(20, 0.01)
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
        times = [download(server, refresh=refresh).seconds[0, 1] for refresh in (0, 0, 1)]
    offline = download(server)
    assert [*times, offline.seconds[0, 1]] == approx([20, 20, 10, 10], 0.01)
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
        assert download(server).seconds[0, 1] == approx(20, 0.01)
    assert len(server.requests) == 2


def test_a_busy_server_gets_the_pauses_that_it_asks_for(good, pauses):
    later = format_datetime(datetime.now(UTC) + timedelta(seconds=100), usegmt=True)
    busy = [Answer(status=429, headers=[("Retry-After", wait)]) for wait in ("42", later)]
    with serving(*busy, Answer(status=504), good) as server:
        assert download(server).reasons == {}
    assert pauses == approx([42, 100, 30], abs=5)


@pytest.mark.parametrize(
    ("spoil", "message", "tries"),
    [
        (lambda _: Answer(status=429), "HTTP 429", 4),
        (lambda _: Answer(status=504), "HTTP 504", 4),
        (lambda _: Answer(status=429, headers=[("Retry-After", "3600")]), "pause of 3600 s", 1),
        (lambda _: Answer(status=403), "refused", 1),
        (lambda _: HTML, "not JSON", 1),
        (lambda good: good._replace(cut_off=True), "broke off", 4),
        (lambda good: Answer(good.body[:-30]), "cut short", 1),
        (lambda good: Answer(good.body[:-1] + b', "remark": "timed out"}'), "timed out", 1),
    ],
)
def test_a_failed_download_is_an_error_and_is_not_kept(good, cache, spoil, message, tries):
    with serving(spoil(good)) as server, refused(f"{message}.*extract", rr.ServiceError):
        download(server)
    assert len(server.requests) == tries
    assert not cache.exists()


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
        assert download(server, closures=shut).seconds[0, 1] == approx(1620, abs=0.5)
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
    assert np.array_equal(joined.seconds, saved.seconds)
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
