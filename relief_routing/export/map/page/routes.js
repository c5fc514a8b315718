// The routes, and arrows along the chosen one.

const ARROW_SPACING = 70;
const ROUTES = pane("routes", 390);
const manyVehicles = vehicles.length > 16;

function routeLayers(vehicle) {
  const line = (className, options) => L.polyline([], { pane: ROUTES, className, ...options }).addTo(map);
  // The casing is also what takes the clicks: it is wider, and has no gaps.
  const casing = line("casing", { color: "#fff", bubblingMouseEvents: false });
  casing.bindTooltip(() => element("bdi", "", vehicle.name), { sticky: true });
  casing.on("click", () => choose(vehicle === chosen ? null : vehicle));
  const under = vehicle.dashes.length ? line("under", { color: vehicle.colour, interactive: false }) : null;
  const runs = vehicle.trips.map((trip) => laneRuns(vehicle, trip));
  return { vehicle, runs, casing, under, route: line("route", { color: vehicle.colour, interactive: false }) };
}

const drawnRoutes = vehicles.filter((vehicle) => vehicle.trips.length).map(routeLayers);

function styleRoutes() {
  const usual = (manyVehicles ? 2.2 : 3) * Math.min(1.6, Math.max(1, 1.25 ** (map.getZoom() - 14)));
  for (const { vehicle, runs, casing, under, route } of drawnRoutes) {
    const weight = vehicle === chosen ? usual + 1.5 : usual;
    const opacity = chosen && vehicle !== chosen ? (manyVehicles ? 0.07 : 0.16) : 1;
    const dashes = vehicle === chosen ? [] : vehicle.dashes;
    const lines = chosen ? vehicle.trips : runs.map((trip) => inLanes(trip, weight));
    for (const layer of [casing, under, route]) layer?.setLatLngs(lines);
    casing.setStyle({ weight: weight + 2.5, opacity: 0.8 * opacity });
    under?.setStyle({ weight, opacity: 0.45 * opacity });
    route.setStyle({
      weight,
      opacity,
      lineCap: dashes.length ? "butt" : "round",
      dashArray: dashes.map((length) => length * weight).join(" "),
    });
    if (vehicle === chosen) route.bringToFront();
  }
}

function* arrowsAlong(trip, size) {
  const points = onScreen(trip);
  const view = L.bounds([0, 0], size);
  let ahead = ARROW_SPACING / 2;
  for (let index = 1; index < points.length; index++) {
    const [from, step] = [points[index - 1], points[index].subtract(points[index - 1])];
    const length = Math.hypot(step.x, step.y);
    for (; ahead < length; ahead += ARROW_SPACING) {
      const at = from.add(step.multiplyBy(ahead / length));
      if (view.contains(at)) yield { at, angle: Math.atan2(step.y, step.x) };
    }
    ahead -= length;
  }
}

function paintArrows(svg, size) {
  const room = new Room(size);
  for (const { at, angle } of (chosen?.trips || []).flatMap((trip) => [...arrowsAlong(trip, size)])) {
    if (room.claim(at, 18, 18)) draw(svg, "path", { d: "M7,0 -5,6 -2.5,0 -5,-6Z", fill: chosen.colour }, at, angle);
  }
}

for (const { casing } of drawnRoutes) casing.bringToBack();
styleRoutes();
map.on("plan:choose zoomend", styleRoutes);
addOverlay(pane("arrows", 395), paintArrows);
