"""The map, in a real browser with no network."""

import io
import threading
from dataclasses import replace
from datetime import datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import folium
import numpy as np
import pypdfium2
import pytest
from PIL import Image

import relief_routing as rr
from tests.export.plans import (
    AWKWARD_NAMES,
    across_the_antimeridian,
    nothing_served,
    small_plan,
)
from tests.needs import REPOSITORY


@pytest.fixture
def page(open_page, saved):
    return open_page(saved / "map.html")


@pytest.fixture
def show(open_page, tmp_path):
    def show_(plan, **options):
        plan.save(tmp_path, formats="map")
        return open_page(tmp_path / "map.html", **options)

    return show_


def centre(locator):
    box = locator.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def facts(page):
    terms, values = (page.locator(f".card {tag}").all_inner_texts() for tag in ("dt", "dd"))
    return dict(zip(terms, values, strict=True))


def labels(page):
    return page.locator(".leaflet-labels-pane text").all_text_contents()


def arrow_angles(page):
    transforms = "paths => paths.map(path => path.transform.baseVal[1].angle)"
    return page.locator(".leaflet-arrows-pane path").evaluate_all(transforms)


def road_pixels(page):
    return page.locator(".leaflet-roads-pane canvas").evaluate(
        "canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height)"
        ".data.filter((value, index) => index % 4 === 3 && value).length"
    )


def test_the_panel_gives_the_finish_and_the_gap(page):
    assert page.text_content("h1") == "Last delivery ends after 1 h 05 min"
    assert page.inner_text("#certificate") == (
        "No plan can end before 1 h 00 min, so this one is within 6.6% of the best."
    )
    assert page.locator(".vehicle .time").all_inner_texts() == ["1 h 05 min", "40 min", "idle"]


def test_a_late_starter_has_its_bar_where_it_works(page):
    row = page.locator(".vehicle").nth(1)
    track, trip = row.locator(".track").bounding_box(), row.locator(".trip").bounding_box()
    assert (trip["x"] - track["x"]) / track["width"] == pytest.approx(1800 / 3900, abs=0.01)
    assert trip["width"] / track["width"] == pytest.approx(600 / 3900, abs=0.01)


def test_the_route_is_drawn_along_its_roads(page):
    north, south = (centre(page.locator(f".pin[title={name}]")) for name in ("North", "South"))
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")

    def colour(east, down):
        return picture.getpixel(tuple(np.round(north + (south - north) * [east, down])))

    navy = (0, 0x44, 0x88)
    assert colour(0.2, 0) == colour(1, 0.3) == colour(0.9, 0.5) == navy
    assert colour(0.3, 0.3) != navy


def test_roads_are_the_background_and_main_streets_are_named(page):
    assert road_pixels(page) > 4000
    assert {"Main Street", "Avenue 2", "North", "Truck 1"} <= set(labels(page))
    assert "OpenStreetMap contributors" in page.inner_text(".leaflet-control-attribution")


def test_the_scale_is_true(page):
    scale = page.locator(".leaflet-control-scale-line")
    metres_per_pixel = int(scale.inner_text().removesuffix(" m")) / scale.bounding_box()["width"]
    north, south = (centre(page.locator(f".pin[title={name}]")) for name in ("North", "South"))
    assert (south - north)[1] * metres_per_pixel == pytest.approx(2223, rel=0.03)


def test_each_state_has_its_symbol_and_its_legend_entry(page):
    expected = {"depot": 2, "unusable": 1, "late": 1, "unserved": 1, "closed": 1}
    for kind, count in expected.items():
        assert page.locator(f".pin .symbol.{kind}").count() == count
        assert page.locator(f"#legend .symbol.{kind}").first.is_visible()
    assert page.locator("path.closure.closed").count() == 1
    assert page.locator("path.closure.slowed").count() == 1
    assert page.inner_text(".pin[title=South] .reloads") == "1"
    assert page.locator(".pin[title=North] .reloads").count() == 0
    assert "Nowhere\nRow 7: It has no position." in page.inner_text("#unserved")


def test_choosing_a_vehicle_picks_out_its_route(page):
    assert arrow_angles(page) == []
    page.locator(".vehicle").first.click()
    assert page.locator(".pin .number").all_inner_texts() == ["1", "2", "3"]
    angles = np.round(arrow_angles(page))
    assert (angles[0], abs(angles[-1])) == (0, 180)  # east from the depot, west to the last stop
    opacities = "paths => paths.map(path => path.getAttribute('stroke-opacity')).sort()"
    assert page.locator("path.route").evaluate_all(opacities) == ["0.16", "1"]
    assert "Trip 2: reload 4.5 at South" in page.locator(".itinerary").first.inner_text()
    page.click("#show-all")
    assert page.locator(".pin .number").count() == 0
    assert page.locator("path.route").evaluate_all(opacities) == ["1", "1"]


def test_routes_that_share_a_street_run_side_by_side(show):
    plan = small_plan()
    lines = plan.routes.geometry
    page = show(replace(plan, routes=plan.routes.set_geometry([*lines[:2], lines[0].reverse()])))
    x, y = centre(page.locator(".pin[title=North]")).round()
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    across = {picture.getpixel((x + 60, y + down)) for down in range(-5, 6)}
    assert {(0, 0x44, 0x88), (0xD5, 0x5E, 0)} <= across


def test_a_click_on_a_route_chooses_its_vehicle(page):
    x, y = centre(page.locator(".pin[title=North]"))
    page.mouse.click(x + 60, y)
    assert page.locator(".vehicle").first.get_attribute("aria-pressed") == "true"


def test_a_popup_gives_name_arrival_and_amount(page):
    page.locator("path.site").first.click()
    assert page.inner_text(".card h2") == "Clinic São José"
    assert facts(page).items() >= {"Arrives": "5 min", "Amount": "4", "Id": "007"}.items()


def test_a_site_at_a_depot_is_not_hidden_by_it(page):
    page.click(".pin[title=South]")
    assert page.locator(".card h2").all_inner_texts() == ["South", "Gate"]
    assert facts(page)["Reloads"] == "40 min: Truck 1"


def test_search_forgives_accents_case_and_word_order(page):
    page.fill("#search", "JOSE sao")
    page.press("#search", "Enter")
    assert page.inner_text(".card h2") == "Clinic São José"
    page.fill("#search", "nowhere")
    assert page.inner_text("#found").split("\n") == ["Nowhere", "no position"]
    page.fill("#search", "(")
    assert page.inner_text("#found") == "No site matches."


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_names_show_exactly_as_typed(show, name):
    page = show(small_plan(site=name, vehicle=name, depot=name, street=name))
    assert page.locator(".vehicle .name").first.inner_text() == name
    assert page.inner_text("#warnings li") == f"{name} is listed twice."
    page.locator("path.site").first.hover()
    assert page.inner_text(".leaflet-tooltip") == name
    page.locator("path.site").first.click()
    assert page.inner_text(".card h2") == facts(page)["Vehicle"] == name
    page.locator(".vehicle").first.click()
    assert page.locator(".itinerary li .name").first.inner_text() == name
    assert any(label.startswith(name[:29]) for label in labels(page))
    page.locator("path.closure.closed").dispatch_event("click")
    assert page.locator(".card.closed h2").inner_text() == name
    page.fill("#search", name)
    assert page.locator("#found .name").first.inner_text() == name
    assert page.evaluate("window.broken") is None


def test_the_demo_with_forty_vehicles_names_each_on_the_map(show):
    demo = REPOSITORY / "data" / "demo"
    plan = rr.plan(
        demo / "sites.csv",
        demo / "depots.csv",
        roads=demo / "roads.osm.pbf",
        vehicles=40,
        capacity=1,
        iterations=200,
        workers=1,
    )
    working = plan.routes["vehicle"].unique()
    assert len(working) > 24
    page = show(plan)
    assert (page.locator("path.route").count(), page.locator("path.site").count()) == (
        len(working),
        60,
    )
    tags = page.locator(".leaflet-labels-pane .tag").all_text_contents()
    assert sorted(tags) == sorted(name.removeprefix("Vehicle ") for name in working)
    assert "Ruta 5 Norte" in labels(page)


def test_clock_times_and_a_return_to_depot(show):
    plan = replace(
        small_plan(),
        start=datetime(2026, 5, 6, 23, 20),
        settings={"return_to_depot": True},
        lower_bound=3900.0,
    )
    page = show(plan)
    assert page.text_content("h1") == "Last vehicle is back at 00:25, 07 May"
    assert "optimal" in page.inner_text("#certificate")
    assert page.locator(".axis .track span").all_inner_texts() == ["23:30", "00:00"]


def test_a_plan_that_serves_nothing_still_shows_why(show):
    page = show(nothing_served())
    assert page.inner_text("#finish") == "No site is served"
    page.click(".pin[title=Island]")
    assert facts(page)["Unserved"] == "A closure covers it."


def test_a_plan_across_the_antimeridian_looks_like_any_other(show, page):
    moved = show(across_the_antimeridian())
    for part in ("path.route >> nth=0", ".pin[title=South]", "path.closure.closed"):
        expected = page.locator(part).bounding_box()
        assert moved.locator(part).bounding_box() == pytest.approx(expected, abs=2)


def test_on_a_phone_the_panel_is_below_the_map(open_page, saved):
    page = open_page(saved / "map.html", size=(375, 700), is_mobile=True, has_touch=True)
    drawing, panel = (page.locator(part).bounding_box() for part in (".folium-map", "#panel"))
    assert drawing["width"] == panel["width"] == 375
    assert 300 < drawing["height"] <= panel["y"]
    page.locator(".vehicle").first.tap()
    assert page.locator(".pin .number").count() == 3


def test_it_prints_on_one_page_and_comes_back(page):
    before = page.locator(".pin[title=South]").bounding_box()
    (sheet,) = pypdfium2.PdfDocument(page.pdf(format="A4", prefer_css_page_size=True))
    assert sheet.get_width() > sheet.get_height()
    picture = sheet.render(scale=2).to_numpy()[:, :, 2::-1]
    beside_the_panel = picture[:, picture.shape[1] // 3 :]
    assert (beside_the_panel == (0, 0x44, 0x88)).all(axis=2).sum() > 4000  # the route's pixels
    assert page.locator(".pin[title=South]").bounding_box() == pytest.approx(before, abs=1)


def test_a_callers_own_folium_layers_work_offline(open_page, tmp_path):
    drawing = small_plan().map()
    folium.Marker([45.015, 10.005], popup="Field hospital").add_to(drawing)
    drawing.save(tmp_path / "own.html")
    page = open_page(tmp_path / "own.html")
    marker = page.locator("img.leaflet-marker-icon")
    assert marker.evaluate("image => image.naturalWidth") > 0
    marker.click()
    assert page.inner_text(".leaflet-popup-content") == "Field hospital"


def test_a_plan_shows_itself_in_a_notebook(open_page, tmp_path):
    cell = small_plan(site=AWKWARD_NAMES[2])._repr_html_()
    (tmp_path / "cell.html").write_text(f"<meta charset=utf-8>{cell}", encoding="utf-8")
    frame = open_page(tmp_path / "cell.html").frame_locator("iframe")
    frame.locator("path.site").first.click()
    assert frame.locator(".card h2").inner_text() == AWKWARD_NAMES[2]


@pytest.fixture
def tile_server():
    """Serves its `page`, and a picture whatever its status, as OpenStreetMap's server does."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            is_page = self.path == "/"
            self.send_response(200 if is_page else self.server.status)
            if self.server.shares_status:
                self.send_header("Access-Control-Allow-Origin", "*")
            self.send_header("Referrer-Policy", "no-referrer")
            self.end_headers()
            if is_page:
                self.wfile.write(self.server.page)
            else:
                self.server.referers.add(self.headers["Referer"])
                self.wfile.write(self.server.picture)

        def log_message(self, *args):
            pass

    class Server(ThreadingHTTPServer):
        request_queue_size = 64  # a browser opens more connections at once than the default 5
        status, shares_status = 200, True

    with Server(("127.0.0.1", 0), Handler) as server:
        picture = io.BytesIO()
        Image.new("RGB", (256, 256)).save(picture, "PNG")
        server.picture, server.referers = picture.getvalue(), set()
        server.url = f"http://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        yield server
        server.shutdown()


def with_tiles(server, **settings):
    plan = small_plan()
    settings["tile_url"] = server.url + "{z}/{x}/{y}.png"
    return replace(plan, settings=plan.settings | settings)


def test_online_tiles_show_only_if_their_server_agrees(tile_server, show):
    """The server is set up first, so that it outlives the page, which may still be loading."""
    page = show(with_tiles(tile_server, tile_attribution="<b>Town</b> & Co"))
    tile_server.status = 403
    page.click("#tiles")
    page.wait_for_selector("#no-tiles")
    assert not page.is_checked("#tiles")
    assert page.locator(".leaflet-tile").count() == 0
    assert "403" in page.faults.pop()
    tile_server.status = 200
    page.click("#tiles")
    page.wait_for_selector(".leaflet-tile-loaded")
    assert page.is_hidden("#no-tiles")
    assert "<b>Town</b> & Co" in page.inner_text(".leaflet-control-attribution")


def test_a_server_that_hides_its_status_is_judged_by_its_tiles(tile_server, show, monkeypatch):
    monkeypatch.setenv("RELIEF_ROUTING_TILE_URL", tile_server.url + "{z}/{x}/{-y}.png")
    page = show(small_plan())
    picture, tile_server.picture, tile_server.shares_status = tile_server.picture, b"", False
    page.click("#tiles")
    page.wait_for_selector("#no-tiles")
    tile_server.picture = picture
    page.click("#tiles")
    page.wait_for_selector(".leaflet-tile-loaded")
    page.faults.clear()


def test_the_default_tiles_are_offered_only_by_a_page_from_a_server(tile_server, page, saved):
    assert page.locator("#tiles").count() == 0
    tile_server.page = (saved / "map.html").read_bytes()
    page.goto(tile_server.url)
    assert page.is_visible("#tiles")


def test_a_page_from_a_server_sends_a_referer_whatever_that_servers_policy(tile_server, page):
    tile_server.page = with_tiles(tile_server).map().get_root().render().encode()
    page.goto(tile_server.url)
    page.click("#tiles")
    page.wait_for_selector(".leaflet-tile-loaded")
    assert tile_server.referers == {tile_server.url}


@pytest.mark.parametrize("url", ["http://127.0.0.1/tiles", "javascript:{z}/{x}/{y}", "{z}{x}{y}"])
def test_an_address_that_gives_no_tiles_is_refused(url, monkeypatch):
    monkeypatch.setenv("RELIEF_ROUTING_TILE_URL", url)
    with pytest.raises(rr.InputError, match="not an address of map tiles"):
        small_plan().map()
