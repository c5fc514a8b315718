// Routes that share a street run side by side along it, so that none hides another.

const WIDEST_BUNDLE = 4;

function* stepsOf(line) {
  for (let index = 1; index < line.length; index++) {
    const [from, to] = [line[index - 1], line[index]];
    const forward = from.lat < to.lat || (from.lat === to.lat && from.lng < to.lng);
    const [low, high] = forward ? [from, to] : [to, from];
    yield { from, to, forward, key: [low.lat, low.lng, high.lat, high.lng].join() };
  }
}

// For each step of road: who drives it, and which way the first of them goes.
const traffic = new Map();
for (const vehicle of vehicles) {
  for (const { key, forward } of vehicle.trips.flatMap((trip) => [...stepsOf(trip)])) {
    if (!traffic.has(key)) traffic.set(key, { forward, users: [] });
    const { users } = traffic.get(key);
    if (!users.includes(vehicle)) users.push(vehicle);
  }
}

// A trip as runs that keep one lane, counted in line widths to the right of the road's middle.
function laneRuns(vehicle, trip) {
  const runs = [];
  for (const step of stepsOf(trip)) {
    const { forward, users } = traffic.get(step.key);
    const fromMiddle = users.indexOf(vehicle) - (users.length - 1) / 2;
    const lane = fromMiddle * Math.min(1, WIDEST_BUNDLE / users.length) * (step.forward === forward ? 1 : -1);
    if (runs[runs.length - 1]?.lane !== lane) runs.push({ lane, line: [step.from] });
    runs[runs.length - 1].line.push(step.to);
  }
  return runs;
}

function shiftedRight(points, pixels) {
  const heading = (from, to) => (from && to && !from.equals(to) ? to.subtract(from).divideBy(from.distanceTo(to)) : L.point(0, 0));
  return points.map((point, index) => {
    const along = heading(points[index - 1], point).add(heading(point, points[index + 1]));
    const scale = pixels / Math.max(1, Math.hypot(along.x, along.y));
    return point.add([-along.y * scale, along.x * scale]);
  });
}

// Changes of lane that come within a few pixels, as across a junction, would look ragged.
function withoutKinks(points, width) {
  let last = null;
  return points.filter((point, index) => {
    const kept = !last || index === points.length - 1 || point.distanceTo(last) > 1.2 * width;
    if (kept) last = point;
    return kept;
  });
}

function inLanes(runs, width) {
  const points = runs.flatMap(({ lane, line }) => {
    const simple = L.LineUtil.simplify(line.map((position) => map.project(position)), lane ? 1 : 0.3);
    return shiftedRight(simple, lane * width);
  });
  return withoutKinks(points, width).map((point) => map.unproject(point));
}
