// The background: the plan's own roads, and where their names could stand.

// By rank, from motorways down. Widths are pixels at zoom 14.
const ROAD_LOOKS = [
  { colour: "#cfc3a9", width: 3.4, namedFrom: 9 },
  { colour: "#d3cab6", width: 2.8, namedFrom: 11 },
  { colour: "#d2cec4", width: 2.2, namedFrom: 12 },
  { colour: "#d6d3cb", width: 1.7, namedFrom: 13.5 },
  { colour: "#dcdad4", width: 1.0, namedFrom: 15.5 },
];

const roads = unpackLines(features.roads.lines)
  .map((line, index) => {
    const points = line.map((position) => map.project(position, 0));
    const bounds = L.bounds(points);
    const reach = bounds.min.distanceTo(bounds.max);
    return { points, bounds, reach, rank: features.roads.ranks[index], name: features.roads.names[index] };
  })
  .sort((a, b) => a.rank - b.rank || b.reach - a.reach);

function roadsInView() {
  const scale = 2 ** map.getZoom();
  const { min, max } = map.getPixelBounds();
  const [low, high] = [min.divideBy(scale), max.divideBy(scale)];
  const inView = ({ bounds }) => bounds.max.x >= low.x && bounds.min.x <= high.x && bounds.max.y >= low.y && bounds.min.y <= high.y;
  return { scale, origin: min, visible: roads.filter(inView) };
}

function roadWidth(rank) {
  return Math.max(0.5, ROAD_LOOKS[rank].width * 1.5 ** (map.getZoom() - 14));
}

function paintRoads(canvas, size) {
  const density = document.body.classList.contains("printing") ? 3 : Math.min(devicePixelRatio, 2);
  Object.assign(canvas, { width: size.x * density, height: size.y * density });
  const context = canvas.getContext("2d");
  context.scale(density, density);
  context.lineCap = context.lineJoin = "round";
  const { scale, origin, visible } = roadsInView();
  for (const road of visible.reverse()) {
    if (road.reach * scale < 1) continue;
    context.strokeStyle = ROAD_LOOKS[road.rank].colour;
    context.lineWidth = roadWidth(road.rank);
    context.beginPath();
    for (const point of road.points) context.lineTo(point.x * scale - origin.x, point.y * scale - origin.y);
    context.stroke();
  }
}

// The straight stretches of the named roads in view, in container pixels, main roads first.
function* namedStretches() {
  const { scale, origin, visible } = roadsInView();
  const view = L.bounds([0, 0], map.getSize());
  for (const road of visible) {
    if (!road.name || road.reach * scale < 40 || map.getZoom() < ROAD_LOOKS[road.rank].namedFrom) continue;
    const points = L.LineUtil.simplify(road.points.map((point) => point.multiplyBy(scale).subtract(origin)), 4);
    for (let index = 1; index < points.length; index++) {
      const ends = L.LineUtil.clipSegment(points[index - 1], points[index], view);
      if (ends) yield { road, ends: ends.sort((a, b) => a.x - b.x) };
    }
  }
}

new Painting(pane("roads", 150), document.createElement("canvas"), paintRoads).addTo(map);
