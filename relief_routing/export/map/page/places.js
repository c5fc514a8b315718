// Sites and depots, and the chosen vehicle's numbered stops.

const SITES = pane("sites", 420);
const NUMBER_SPACING = 21;
const MOST_NUMBERS = 150;
const PIN_ORDER = { late: 1000, unserved: 2000, unusable: 3000, depot: 4000 };

function dot(place) {
  const look = { pane: SITES, className: "site", color: "#fff", fillColor: place.vehicle.colour };
  const marker = L.circleMarker(place.at, look).bindTooltip(() => element("bdi", "", place.name));
  return marker.on("click", () => openPlace(place)).addTo(map);
}

function pin(place, icon, zIndexOffset) {
  const marker = L.marker(place.at, { icon, zIndexOffset, title: place.name });
  return marker.on("click keypress", () => openPlace(place));
}

function depotIcon(depot) {
  const rows = (chosen ? [chosen] : vehicles).flatMap((vehicle) => vehicle.reloadRows);
  const reloads = rows.filter((row) => row === depot.row).length;
  return symbolIcon("depot", 24, reloads ? element("i", "reloads", String(reloads)) : "");
}

const drawnPlaces = located.map((place) => ({
  place,
  marker: place.kind === "served" ? dot(place) : pin(place, symbolIcon(place.kind, 20), PIN_ORDER[place.kind]).addTo(map),
}));

function stylePlaces() {
  const view = map.getBounds();
  const pixelsEach = (map.getSize().x * map.getSize().y) / located.filter((place) => view.contains(place.at)).length;
  const radius = pixelsEach < 300 ? 1.8 : pixelsEach < 1000 ? 2.8 : pixelsEach < 4000 ? 4 : 5.5;
  for (const { place, marker } of drawnPlaces) {
    const opacity = chosen && place.vehicle && place.vehicle !== chosen ? 0.2 : 1;
    if (place.kind === "served") marker.setStyle({ radius, weight: radius / 4, opacity, fillOpacity: opacity });
    else if (place.kind === "late") marker.setOpacity(opacity);
    else if (place.kind === "depot") marker.setIcon(depotIcon(place));
  }
}

// The nearest spot, on a sunflower spiral, that no other number or depot takes.
function freeSpot(point, taken) {
  for (let turn = 0; turn < 200; turn++) {
    const spot = point.add(L.point(Math.cos(2.4 * turn), Math.sin(2.4 * turn)).multiplyBy(7 * Math.sqrt(turn)));
    if (taken.every((other) => other.distanceTo(spot) >= NUMBER_SPACING)) return spot;
  }
  return point;
}

const numbers = L.layerGroup().addTo(map);

function numberStops() {
  numbers.clearLayers();
  for (const place of located) place.numberAt = null;
  const depots = located.filter((place) => place.kind === "depot");
  const taken = depots.map((depot) => map.project(depot.at));
  const view = map.getBounds();
  const inView = chosen ? chosen.visits.filter((visit) => view.contains(visit.at)) : [];
  const every = Math.ceil(inView.length / MOST_NUMBERS);
  for (const visit of inView.filter((_, index) => index % every === 0)) {
    taken.push(freeSpot(map.project(visit.at), taken));
    visit.numberAt = map.unproject(taken[taken.length - 1]);
    const html = element("b", "number " + visit.kind, String(visit.sequence));
    html.style.borderColor = chosen.colour;
    const icon = L.divIcon({ className: "pin", iconSize: [20, 20], html });
    pin(visit, icon, 5000).setLatLng(visit.numberAt).addTo(numbers);
    L.polyline([visit.at, visit.numberAt], { pane: SITES, color: "#14202b", weight: 1, interactive: false }).addTo(numbers);
  }
}

stylePlaces();
map.on("plan:choose zoomend", stylePlaces).on("plan:choose moveend", numberStops);
