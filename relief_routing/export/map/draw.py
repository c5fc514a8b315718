"""Put the page together on a Folium map.

Folium treats any text that it is given as a Jinja template, and loads its scripts from the web.
Users' names must stay as they are, and the page must work offline. So its parts go in as finished
text, and the libraries are copied into it.
"""

import base64
import json
import os
from importlib.resources import files
from pathlib import Path
from typing import Any

import folium
from branca.element import Element, Figure, MacroElement

from relief_routing.export.itinerary import Itinerary, itineraries
from relief_routing.export.map.features import map_features
from relief_routing.export.map.panel import panel
from relief_routing.export.templating import render
from relief_routing.plan_data import PlanData
from relief_routing.support import tiles

_LEAFLET = files("js_lib_leaflet") / "static" / "js_lib_leaflet"
_JQUERY = files("xstatic.pkg.jquery") / "data" / "jquery.min.js"
_LEAFLET_IMAGES = ("layers-2x", "marker-icon-2x", "marker-shadow")


class _Verbatim(Element):
    """Text that no template engine sees."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = text

    def render(self, **kwargs: Any) -> str:
        return self._text


class _Script(MacroElement):
    """Verbatim script, to run once Folium's own has made the Leaflet map."""

    def __init__(self, text: str) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self._text = text

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        _figure(self).script.add_child(_Verbatim(self._text), name=self.get_name())


def write_map(plan: PlanData, vehicles: list[Itinerary], folder: Path) -> None:
    """Write map.html."""
    _drawn(plan, vehicles).save(folder / "map.html")


def draw_map(plan: PlanData) -> folium.Map:
    """The same page as a Folium map, to which a caller can add layers."""
    return _drawn(plan, itineraries(plan))


def _drawn(plan: PlanData, vehicles: list[Itinerary]) -> folium.Map:
    page = folium.Map(tiles=None, font_size="13px", zoom_snap=0.1, maxZoom=19)
    page.default_js, page.default_css, page.glyphicons_css = [], [], ""
    figure = _figure(page)
    figure.title, figure.height = "Relief delivery plan", "640"
    figure.header.add_child(_Verbatim(_head()))
    body = render("map/page/body.html", **panel(plan, vehicles), **_online_layer(plan))
    figure.html.add_child(_Verbatim(body))
    features = _json_for_script(map_features(plan, vehicles))
    page.add_child(_Script(render("map/page/script.js", map=page.get_name(), features=features)))
    return page


def _online_layer(plan: PlanData) -> dict[str, str]:
    """The tiles that the plan was made with, or else the environment's, or OpenStreetMap's."""
    url, attribution = plan.settings.get("tile_url"), plan.settings.get("tile_attribution")
    if not url:
        url = os.getenv(tiles.TILE_URL_VARIABLE) or tiles.TILE_URL
        attribution = attribution or os.getenv(tiles.TILE_ATTRIBUTION_VARIABLE)
    return {"tile_url": tiles.tile_url(url), "tile_attribution": attribution or ""}


def _figure(element: Element) -> Figure:
    figure = element.get_root()
    assert isinstance(figure, Figure)
    return figure


def _head() -> str:
    """Leaflet and our styles. jQuery and the images are for markers that a caller may add."""
    images = {
        name: base64.b64encode((_LEAFLET / "images" / f"{name}.png").read_bytes()).decode()
        for name in _LEAFLET_IMAGES
    }
    return render(
        "map/page/head.html",
        leaflet_js=(_LEAFLET / "leaflet.js").read_text("utf-8").split("//# sourceMappingURL")[0],
        leaflet_css=(_LEAFLET / "leaflet.css").read_text("utf-8"),
        jquery=_JQUERY.read_text("utf-8"),
        images=images,
    )


def _json_for_script(value: Any) -> str:
    """JSON in which no name can close the script element."""
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    return text.replace("<", "\\u003c")
