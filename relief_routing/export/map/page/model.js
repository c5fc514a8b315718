// The plan, unpacked, and which vehicle is chosen.

const STEPS_PER_DEGREE = 1e5;

function unpackLines(packed) {
  let lon = 0;
  let lat = 0;
  return packed.map((steps) => {
    const line = [];
    for (let index = 0; index < steps.length; index += 2) {
      lon += steps[index];
      lat += steps[index + 1];
      line.push(L.latLng(lat / STEPS_PER_DEGREE, lon / STEPS_PER_DEGREE));
    }
    return line;
  });
}

function nearCentre([lon, lat]) {
  return L.latLng(lat, lon - 360 * Math.round((lon - features.centre) / 360));
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

// Users' text enters the page through here alone, and never as HTML.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

const vehicles = features.vehicles.map((vehicle) => ({ ...vehicle, trips: unpackLines(vehicle.trips) }));
const places = features.places.map((place) => ({
  ...place,
  at: place.lonlat && nearCentre(place.lonlat),
  vehicle: vehicles[place.vehicle],
}));
const located = places.filter((place) => place.at);
const visitsByVehicle = groupBy(located, (place) => place.vehicle);
for (const vehicle of vehicles) {
  vehicle.visits = (visitsByVehicle.get(vehicle) || []).sort((a, b) => a.sequence - b.sequence);
}

let chosen = null;

function choose(vehicle) {
  chosen = vehicle;
  map.fire("plan:choose");
}

function boundsOf(someVehicles) {
  return L.latLngBounds(
    someVehicles.flatMap((vehicle) => [...vehicle.trips.flat(), ...vehicle.visits.map((visit) => visit.at)])
  );
}

// A mistyped position far away must not shrink the routes to a speck.
function planBounds() {
  const bounds = boundsOf(vehicles);
  if (!bounds.isValid()) return L.latLngBounds(located.map((place) => place.at));
  const near = bounds.pad(0.75);
  for (const place of located) if (near.contains(place.at)) bounds.extend(place.at);
  return bounds;
}

function fit(bounds) {
  if (!bounds.isValid()) return;
  const margin = Math.min(45, map.getSize().x / 16);
  const legend = document.getElementById("legend");
  const right = margin + (legend.open ? legend.offsetWidth - margin / 2 : 0);
  const padding = { paddingTopLeft: [margin, margin], paddingBottomRight: [right, margin] };
  map.fitBounds(bounds, { ...padding, maxZoom: 17, animate: false });
}

function fitChosen() {
  fit(chosen ? boundsOf([chosen]) : planBounds());
}

function pane(name, zIndex) {
  map.createPane(name).style.zIndex = zIndex;
  return name;
}
