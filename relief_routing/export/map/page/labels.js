// Names on the map, the most needed first, each where it covers no other.

const FONT = "system-ui, sans-serif";
const LONGEST_LABEL = 30;
const MOST_SITES_NAMED = 25;
const MOST_SITES_AVOIDED = 300;
const STREET_REPEAT = 300;

function shortened(text) {
  const characters = Array.from(text);
  return characters.length > LONGEST_LABEL ? characters.slice(0, LONGEST_LABEL - 1).join("") + "…" : text;
}

const ruler = document.createElement("canvas").getContext("2d");

function widthOf(text, font) {
  ruler.font = font + " " + FONT;
  return ruler.measureText(text).width;
}

function write(svg, text, font, fill, centre, angle = 0) {
  const label = draw(svg, "text", { fill }, centre, angle);
  label.style.font = font + " " + FONT;
  label.textContent = text;
  return label;
}

function namePlace(svg, room, place, font, colour, gaps) {
  const text = shortened(place.name);
  const point = map.latLngToContainerPoint(place.numberAt || place.at);
  for (const gap of gaps) {
    const centre = room.claimBeside(point, widthOf(text, font) + 2, 13, gap);
    if (centre) return write(svg, text, font, colour, centre);
  }
}

// "Truck 7" is just "7" in a large fleet that is all trucks.
const stems = new Set(vehicles.map((vehicle) => vehicle.name.replace(/\d+$/, "")));
const tagFrom = manyVehicles && stems.size === 1 ? [...stems][0].length : 0;

// Colour alone can't tell forty vehicles apart, so each carries its name at one of its stops.
function tagVehicle(svg, room, vehicle) {
  const [text, font] = [shortened(vehicle.name.slice(tagFrom) || vehicle.name), "bold 11px"];
  const width = widthOf(text, font) + 10;
  for (const visit of [...vehicle.visits].reverse()) {
    const centre = room.claimBeside(map.latLngToContainerPoint(visit.at), width, 16, manyVehicles ? 7 : 11);
    if (!centre) continue;
    draw(svg, "rect", { x: -width / 2, y: -8, width, height: 16, rx: 3, fill: vehicle.colour }, centre);
    return write(svg, text, font, vehicle.ink, centre).classList.add("tag");
  }
}

function nameStreets(svg, room) {
  const font = "10.5px";
  const written = new Map();
  for (const { road, ends: [from, to] } of namedStretches()) {
    const [length, middle] = [from.distanceTo(to), from.add(to).divideBy(2)];
    const others = written.get(road.name) || [];
    if (length < 35 || others.some((other) => other.distanceTo(middle) < STREET_REPEAT)) continue;
    const width = widthOf(road.name, font);
    if (width > 1.4 * length) continue;
    const angle = Math.atan2(to.y - from.y, to.x - from.x);
    const aside = L.point(Math.sin(angle), -Math.cos(angle)).multiplyBy(9);
    const slack = to.subtract(from).multiplyBy(Math.max(0, 1 - width / length) / 3);
    const centre = [middle, middle.add(slack), middle.subtract(slack)]
      .flatMap((along) => [along.add(aside), along.subtract(aside)])
      .find((spot) => room.claim(spot, width + 6, 12, angle));
    if (!centre) continue;
    write(svg, road.name, font, "#66625a", centre, angle);
    written.set(road.name, [...others, middle]);
  }
}

function reserveSymbols(room, shown) {
  const corner = map.getContainer().getBoundingClientRect();
  for (const control of map.getContainer().querySelectorAll(".leaflet-control")) {
    const { x, y, width, height } = control.getBoundingClientRect();
    room.take(L.point(x - corner.x + width / 2, y - corner.y + height / 2), width, height);
  }
  for (const { geometry } of features.closures) {
    if (geometry.type === "Point") room.take(map.latLngToContainerPoint(nearCentre(geometry.coordinates)), 18, 18);
  }
  for (const place of shown) {
    const point = map.latLngToContainerPoint(place.numberAt || place.at);
    if (place.kind === "depot") room.take(point.add([20, -14]), 24, 12);
    if (place.numberAt) room.take(point, 15, 15);
    else if (place.kind !== "served") room.take(point, 18, 18);
    else if (shown.length <= MOST_SITES_AVOIDED) room.take(point, 6, 6);
  }
}

function paintLabels(svg, size) {
  const room = new Room(size);
  const view = map.getBounds();
  const shown = located.filter((place) => view.contains(place.at) && !(chosen && place.vehicle && place.vehicle !== chosen));
  const ofKind = (...kinds) => shown.filter((place) => kinds.includes(place.kind));
  reserveSymbols(room, shown);
  for (const trip of (chosen ? [chosen] : vehicles).flatMap((vehicle) => vehicle.trips)) room.drive(onScreen(trip));
  for (const depot of ofKind("depot", "unusable")) namePlace(svg, room, depot, "bold 13px", "#14202b", [18, 28, 40, 55]);
  for (const vehicle of chosen ? [] : vehicles) tagVehicle(svg, room, vehicle);
  for (const [sites, colour] of [[ofKind("unserved"), "#a30016"], [ofKind("late", "served"), "#14202b"]]) {
    if (sites.length > MOST_SITES_NAMED) continue;
    for (const site of sites) namePlace(svg, room, site, "11.5px", colour, [site.kind === "served" && !site.numberAt ? 11 : 15]);
  }
  nameStreets(svg, room);
}

addOverlay(pane("labels", 450), paintLabels);
