"""The online geocoder, against a server on this machine."""

import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path

import pytest

from relief_routing.errors import InputError, ServiceError, StoppedError
from relief_routing.ingest.geocoding import nominatim
from relief_routing.options.declared import PlaceOptions
from relief_routing.progress import watched
from tests.ingest.geocoding.town import look_up, two_villages
from tests.ingest.roads.servers import Answer, serving
from tests.ingest.samples import reasons, sites, text_file
from tests.needs import shared
from tests.wording import refused

AREA = "19.9,44.9,20.2,45.1"
NOTHING = Answer(b"[]")


def result(name, lon=20.01, lat=45.01, **more):
    place = {"lat": str(lat), "lon": str(lon), "category": "amenity", "type": "shelter"}
    return place | {"name": name, "display_name": f"{name}, Westby, Nowhere"} | more


def found(*results):
    return Answer(json.dumps(results).encode())


def ask(server, *rows, extract=None, area=AREA, pause=0):
    return look_up(extract, *rows, geocoder=server.url, geocoder_area=area, geocoder_pause=pause)


def asked(server):
    return [request.fields["q"] for request in server.requests]


def test_a_request_names_us_and_the_area():
    with serving(found(result("Riverside Camp"))) as server:
        places = ask(server, ("riverside camp", "", "Westby"))
    assert places.positions() == [(20.01, 45.01)]
    (request,) = server.requests
    assert request.user_agent.startswith("relief-routing/")
    assert (request.fields["viewbox"], request.fields["bounded"]) == (AREA, "1")
    assert request.fields["q"] == "riverside camp, Westby"


def test_only_what_the_extract_lacks_is_asked_within_its_area(tmp_path):
    extract = two_villages(tmp_path).save()
    with serving(found(result("Riverside Camp", lat=45.001))) as server:
        rows = [("Fishermen's Hall",), ("Harbour Bank",), ("Riverside Camp",)]
        places = ask(server, *rows, extract=extract, area=None)
    assert asked(server) == ["Riverside Camp"]
    assert server.requests[0].fields["viewbox"] == "19.98,44.99,20.12,45.02"
    assert [bool(reason) for reason in reasons(places)] == [False, True, False]


def test_the_area_is_that_of_the_known_rows_or_of_a_named_place():
    with serving(NOTHING) as server:
        sites("name,lat,lon\nA,45,20\nRiverside,,\n", geocoder=server.url)
    assert server.requests[0].fields["viewbox"] == "19.36,44.55,20.64,45.45"
    marikina = Answer(shared("roads/nominatim_marikina.json").read_bytes())
    with serving(marikina) as server:
        places = ask(server, ("Marikina",), area="Marikina, Philippines")
    assert server.requests[1].fields["viewbox"] == "121.07,14.61,121.14,14.68"
    assert places.positions() == [(121.0993541, 14.6331084)]


@pytest.mark.parametrize("area", [None, "20,45,19,46", "Atlantis"])
def test_no_row_is_sent_without_an_area(area):
    with serving(NOTHING) as server, refused("--geocoder-area"):
        ask(server, ("Riverside Camp",), area=area)
    assert "Riverside Camp" not in asked(server)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (found(result("Riverside Camp"), result("Riverside Camp", lon=20.1)), "several places"),
        (found(result("Hilltop Bakery")), "Candidates: Hilltop Bakery"),
        (found(result("Riverside Camp", lon=30)), "not found"),
        (found(result("Riverside Camp", category="highway", type="track")), "too large"),
    ],
)
def test_the_servers_first_result_is_not_trusted(answer, words):
    with serving(found(result("Anchor")), answer) as server:
        places = ask(server, ("Anchor",), ("Riverside Camp",))
    assert words in reasons(places)[1]


@pytest.mark.parametrize("details", [{}, {"address": {"house_number": "7", "road": "Mill Road"}}])
def test_an_address(details):
    house = result(
        "", category="place", type="house", display_name="7, Mill Road, Westby", **details
    )
    with serving(found(house)) as server:
        places = ask(server, ("Shelter A", "Mill Rd 7, Westby"))
    assert (places.positions(), asked(server)) == ([(20.01, 45.01)], ["Mill Rd 7, Westby"])


@pytest.mark.parametrize("name", ["", "La Rebaja"])
def test_a_house_with_another_number_is_not_taken(name):
    house = result(
        name,
        display_name=f"{name}, 19-62, Carrera 13, Westby".strip(", "),
        address={"house_number": "19-62", "road": "Carrera 13"},
        **({} if name else {"category": "place", "type": "house"}),
    )
    addresses = ["Kr 13 No. 19-62", "Carrera 13 # 13-62", "Calle 13 # 19-62", "Cra 19 # 13-62"]
    with serving(found(house)) as server:
        places = ask(server, *((name, address, "Westby") for address in addresses))
    assert [bool(reason) for reason in reasons(places)] == [False, True, True, True]


def test_a_list_is_not_sent_if_its_answers_cannot_be_cached(monkeypatch):
    monkeypatch.setenv("RELIEF_ROUTING_CACHE", str(text_file("", "a-file")))
    with serving(NOTHING) as server, pytest.raises(ServiceError, match="must be cached"):
        ask(server, ("Anchor",))
    assert not server.requests


def test_hits_and_misses_are_cached():
    rows = [("Anchor",), ("Nowhere Camp",), ("Anchor",)]
    with serving(found(result("Anchor")), NOTHING) as server:
        first, second = ask(server, *rows), ask(server, *rows)
    assert asked(server) == ["Anchor", "Nowhere Camp"]
    assert first.table.equals(second.table)


@pytest.mark.parametrize(
    ("failure", "tries"),
    [
        (Answer(b"<html>Blocked</html>", 403), 1),
        (Answer(b"", 429, (("Retry-After", "0"),)), 3),
        (Answer(b"", 429, (("Retry-After", "3600"),)), 1),
        (Answer(b"<html>Log in to the hotel's network</html>"), 1),
        (Answer(b'{"error": "no"}'), 1),
        (Answer(b'[{"lat": "nan", "lon": "1"}]'), 1),
        (Answer(b"[" + b" " * 100 + b"]", cut_off=True), 3),
    ],
)
def test_a_failure_is_no_miss_and_loses_no_progress(failure, tries, monkeypatch):
    monkeypatch.setattr("relief_routing.support.http.pause", lambda _: None)
    rows = [("Anchor",), ("Riverside",)]
    with serving(found(result("Anchor")), *[failure] * tries, found(result("Riverside"))) as server:
        with pytest.raises(ServiceError, match="answers so far are kept"):
            ask(server, *rows)
        assert len(ask(server, *rows).positions()) == 2
    assert asked(server) == ["Anchor", *["Riverside"] * (tries + 1)]


def test_an_interrupt_loses_no_progress(monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    rows = [("Anchor",), ("Riverside",)]
    with serving(found(result("Anchor")), found(result("Riverside"))) as server:
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(nominatim.time, "sleep", interrupt)
            ask(server, *rows)
        assert len(ask(server, *rows).positions()) == 2
    assert asked(server) == ["Anchor", "Riverside"]


def test_the_stop_signal_ends_the_pause_between_requests():
    rows, stop = [("Anchor",), ("Riverside",)], threading.Event()

    def stop_soon(step):
        if step.code == "asking_geocoder" and step.values["number"] == 2:
            stop.set()

    with serving(found(result("Anchor")), found(result("Riverside"))) as server:
        with watched(stop_soon, stop), pytest.raises(StoppedError):
            ask(server, *rows, pause="1h")
        assert asked(server) == ["Anchor"]
        assert len(ask(server, *rows).positions()) == 2
    assert asked(server) == ["Anchor", "Riverside"]


def test_the_stop_signal_ends_the_wait_for_another_run():
    stop = threading.Event()
    with nominatim.rate_limited(Path("turns"), 0), watched(None, stop):
        threading.Timer(0.05, stop.set).start()
        with pytest.raises(StoppedError), nominatim.rate_limited(Path("turns"), 0):
            pass


def test_by_default_requests_are_a_second_apart_even_between_runs(monkeypatch):
    waits = []
    with serving(NOTHING) as server:
        monkeypatch.setattr(nominatim.time, "sleep", lambda s: waits.append(time.time() + s))
        started = time.time()
        for name in ("Riverside", "Hilltop"):
            sites(f"name,lat,lon\nA,45,20\n{name},,\n", geocoder=server.url)
    (resumes,) = waits
    assert resumes >= started + 1


def test_parallel_runs_take_turns():
    def turn(_):
        with nominatim.rate_limited(Path("turns"), 0.05):
            return time.time()

    with ThreadPoolExecutor(4) as pool:
        times = sorted(pool.map(turn, range(4)))
    assert all(later - earlier >= 0.049 for earlier, later in pairwise(times))


def test_the_public_server_cannot_be_hurried():
    with pytest.raises(InputError, match="one request a second"):
        PlaceOptions(geocoder="nominatim", geocoder_pause="0.5s")


def test_a_servers_key_stays_out_of_the_plan():
    options = PlaceOptions(geocoder="http://me:secret@127.0.0.1:8/n?key=secret", sheet=["A"])
    assert options.to_json() == {"geocoder": "http://127.0.0.1:8/n", "sheet": "A"}


def test_the_first_cache_format_still_reads_until_it_is_stale(monkeypatch):
    stored = '{"format_version": 1, "time": 1780000000.0, "results": [{"lat": "1", "lon": "2"}]}'
    monkeypatch.setattr(nominatim.time, "time", lambda: 1780000100)
    assert nominatim.read_cached(text_file(stored)) == [{"lat": "1", "lon": "2"}]
    assert nominatim.read_cached(text_file(stored[:-5])) is None
    assert nominatim.read_cached(text_file(stored.replace("178", "170"))) is None
