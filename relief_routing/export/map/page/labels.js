// Names on the map, the most needed first, each where it covers no other.

const FONT = "system-ui, sans-serif";
const CELL = 6;
const LONGEST_LABEL = 30;
const MOST_SITES_NAMED = 25;
const MOST_SITES_AVOIDED = 300;
const STREET_REPEAT = 300;

// Which parts of the view are taken, and which a route runs through, on a coarse grid.
class Room {
  constructor(size) {
    this.size = size;
    this.taken = new Set();
    this.driven = new Set();
  }
  drive(points) {
    const view = L.bounds([0, 0], this.size);
    for (let index = 1; index < points.length; index++) {
      const [from, to] = L.LineUtil.clipSegment(points[index - 1], points[index], view) || [];
      if (!from) continue;
      const angle = Math.atan2(to.y - from.y, to.x - from.x);
      for (const cell of this.cells(from.add(to).divideBy(2), from.distanceTo(to), 0, angle)) this.driven.add(cell);
    }
  }
  *cells(centre, width, height, angle) {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (let along = -width / 2; along <= width / 2; along += CELL / 2) {
      for (let across = -height / 2; across <= height / 2; across += CELL / 2) {
        const x = centre.x + along * cos - across * sin;
        const y = centre.y + along * sin + across * cos;
        const inside = x >= 0 && y >= 0 && x <= this.size.x && y <= this.size.y;
        yield inside ? Math.floor(x / CELL) * 10000 + Math.floor(y / CELL) : null;
      }
    }
  }
  take(centre, width, height, angle = 0) {
    for (const cell of this.cells(centre, width, height, angle)) this.taken.add(cell);
  }
  claim(centre, width, height, angle = 0) {
    for (const cell of this.cells(centre, width, height, angle)) {
      if (cell === null || this.taken.has(cell)) return false;
    }
    this.take(centre, width, height, angle);
    return true;
  }
  claimBeside(point, width, height, gap) {
    const [across, down] = [gap + width / 2, gap + height / 2];
    const [near, low] = [across - gap / 3, down - gap / 3];
    const sides = [[across, 0], [-across, 0], [0, -down], [0, down], [near, -low], [-near, -low], [near, low], [-near, low]];
    const hiding = (centre) => [...this.cells(centre, width, height, 0)].filter((cell) => this.driven.has(cell)).length;
    return sides
      .map((side) => ({ centre: point.add(side), routeHidden: hiding(point.add(side)) }))
      .sort((a, b) => a.routeHidden - b.routeHidden)
      .find(({ centre }) => this.claim(centre, width, height))?.centre;
  }
}

function shortened(text) {
  const characters = Array.from(text);
  return characters.length > LONGEST_LABEL ? characters.slice(0, LONGEST_LABEL - 1).join("") + "…" : text;
}

function write(context, text, centre, colour, angle = 0) {
  context.save();
  context.translate(centre.x, centre.y);
  context.rotate(angle);
  Object.assign(context, { strokeStyle: "#ffffffe6", lineWidth: 3.5, fillStyle: colour });
  context.strokeText(text, 0, 0);
  context.fillText(text, 0, 0);
  context.restore();
}

function namePlace(context, room, place, font, colour, gaps) {
  context.font = font + " " + FONT;
  const text = shortened(place.name);
  const point = map.latLngToContainerPoint(place.numberAt || place.at);
  for (const gap of gaps) {
    const centre = room.claimBeside(point, context.measureText(text).width + 2, 13, gap);
    if (centre) return write(context, text, centre, colour);
  }
}

// Colour alone can't tell forty vehicles apart, so each carries its name at one of its stops.
function tagVehicle(context, room, vehicle) {
  context.font = "bold 11px " + FONT;
  const text = shortened(vehicle.name);
  const width = context.measureText(text).width + 10;
  for (const visit of [...vehicle.visits].reverse()) {
    const centre = room.claimBeside(map.latLngToContainerPoint(visit.at), width, 16, 11);
    if (!centre) continue;
    const box = [centre.x - width / 2, centre.y - 8, width, 16];
    Object.assign(context, { fillStyle: vehicle.colour, strokeStyle: "#fff", lineWidth: 3 });
    context.strokeRect(...box);
    context.fillRect(...box);
    context.fillStyle = vehicle.ink;
    return context.fillText(text, centre.x, centre.y + 0.5);
  }
}

function nameStreets(context, room) {
  context.font = "10.5px " + FONT;
  const written = new Map();
  for (const { road, ends: [from, to] } of namedStretches()) {
    const [length, middle] = [from.distanceTo(to), from.add(to).divideBy(2)];
    const others = written.get(road.name) || [];
    if (length < 35 || others.some((other) => other.distanceTo(middle) < STREET_REPEAT)) continue;
    const width = context.measureText(road.name).width;
    if (width > 1.4 * length) continue;
    const angle = Math.atan2(to.y - from.y, to.x - from.x);
    const aside = L.point(Math.sin(angle), -Math.cos(angle)).multiplyBy(9);
    const slack = to.subtract(from).multiplyBy(Math.max(0, 1 - width / length) / 3);
    const centre = [middle, middle.add(slack), middle.subtract(slack)]
      .flatMap((along) => [along.add(aside), along.subtract(aside)])
      .find((spot) => room.claim(spot, width + 6, 12, angle));
    if (!centre) continue;
    write(context, road.name, centre, "#66625a", angle);
    written.set(road.name, [...others, middle]);
  }
}

function reserveSymbols(room, shown) {
  const corner = map.getContainer().getBoundingClientRect();
  for (const control of map.getContainer().querySelectorAll(".leaflet-control")) {
    const { x, y, width, height } = control.getBoundingClientRect();
    room.take(L.point(x - corner.x + width / 2, y - corner.y + height / 2), width, height);
  }
  for (const place of shown) {
    const point = map.latLngToContainerPoint(place.numberAt || place.at);
    if (place.kind === "depot") room.take(point.add([20, -14]), 24, 12);
    if (place.numberAt) room.take(point, 15, 15);
    else if (place.kind !== "served") room.take(point, 18, 18);
    else if (shown.length <= MOST_SITES_AVOIDED) room.take(point, 6, 6);
  }
}

function paintLabels(context, size) {
  Object.assign(context, { textAlign: "center", textBaseline: "middle" });
  const room = new Room(size);
  const view = map.getBounds();
  const shown = located.filter((place) => view.contains(place.at) && !(chosen && place.vehicle && place.vehicle !== chosen));
  const ofKind = (...kinds) => shown.filter((place) => kinds.includes(place.kind));
  reserveSymbols(room, shown);
  for (const trip of (chosen ? [chosen] : vehicles).flatMap((vehicle) => vehicle.trips)) room.drive(onScreen(trip));
  for (const depot of ofKind("depot", "unusable")) namePlace(context, room, depot, "bold 13px", "#14202b", [18, 28, 40]);
  for (const vehicle of chosen ? [] : vehicles) tagVehicle(context, room, vehicle);
  for (const [sites, colour] of [[ofKind("unserved"), "#a30016"], [ofKind("late", "served"), "#14202b"]]) {
    if (sites.length > MOST_SITES_NAMED) continue;
    for (const site of sites) namePlace(context, room, site, "11.5px", colour, [16]);
  }
  nameStreets(context, room);
}
