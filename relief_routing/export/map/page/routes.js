// The routes, and arrows along the chosen one.

const ARROW_SPACING = 70;
const ROUTES = pane("routes", 390);
const manyVehicles = vehicles.filter((vehicle) => vehicle.trips.length).length > 16;

function routeLayers(vehicle) {
  const line = (className, options) => L.polyline(vehicle.trips, { pane: ROUTES, className, ...options }).addTo(map);
  // The casing is also what takes the clicks: it is wider, and has no gaps.
  const casing = line("casing", { color: "#fff", bubblingMouseEvents: false });
  casing.bindTooltip(() => element("bdi", "", vehicle.name), { sticky: true });
  casing.on("click", () => choose(vehicle === chosen ? null : vehicle));
  const under = vehicle.dashes.length ? line("under", { color: vehicle.colour, interactive: false }) : null;
  return { vehicle, casing, under, route: line("route", { color: vehicle.colour, interactive: false }) };
}

const drawnRoutes = vehicles.filter((vehicle) => vehicle.trips.length).map(routeLayers);

function styleRoutes() {
  const usual = (manyVehicles ? 2.2 : 3) * Math.min(1.6, Math.max(1, 1.25 ** (map.getZoom() - 14)));
  for (const { vehicle, casing, under, route } of drawnRoutes) {
    const weight = vehicle === chosen ? usual + 1.5 : usual;
    const opacity = chosen && vehicle !== chosen ? (manyVehicles ? 0.07 : 0.16) : 1;
    const dashes = vehicle === chosen ? [] : vehicle.dashes;
    casing.setStyle({ weight: weight + 2.5, opacity: 0.8 * opacity });
    under?.setStyle({ weight, opacity: 0.35 * opacity });
    route.setStyle({
      weight,
      opacity,
      lineCap: dashes.length ? "butt" : "round",
      dashArray: dashes.map((length) => length * weight).join(" "),
    });
    if (vehicle === chosen) [casing, route].forEach((layer) => layer.bringToFront());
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

function paintArrows(context, size) {
  if (!chosen) return;
  const head = new Path2D("M7,0 L-5,6 L-2.5,0 L-5,-6 Z");
  const room = new Room(size);
  Object.assign(context, { fillStyle: chosen.colour, strokeStyle: "#fff", lineWidth: 2.5 });
  for (const { at, angle } of chosen.trips.flatMap((trip) => [...arrowsAlong(trip, size)])) {
    if (!room.claim(at, 18, 18)) continue;
    context.save();
    context.translate(at.x, at.y);
    context.rotate(angle);
    context.stroke(head);
    context.fill(head);
    context.restore();
  }
}

styleRoutes();
map.on("plan:choose zoomend", styleRoutes);
new Painting(pane("arrows", 395), paintArrows).addTo(map);
