// Popups. Visits and depots that share a position share a popup, so none hides another.

const placesByPosition = groupBy(located, (place) => String(place.lonlat));

function card(thing) {
  const facts = Object.entries(thing.facts).flatMap(([label, text]) => [
    element("dt", "", label),
    element("dd", "", element("bdi", "", text)),
  ]);
  return element("div", "card " + thing.kind, element("h2", "", element("bdi", "", thing.name)), element("dl", "", ...facts));
}

function openCards(things, at) {
  const content = element("div", "", ...things.map(card));
  const maxHeight = Math.min(320, map.getSize().y - 90);
  L.popup({ maxHeight, maxWidth: 280, minWidth: 210 }).setLatLng(at).setContent(content).openOn(map);
}

function openPlace(place) {
  const others = placesByPosition.get(String(place.lonlat)).filter((other) => other !== place);
  openCards([place, ...others], place.at);
}

function goTo(place) {
  if (chosen && place.vehicle && place.vehicle !== chosen) choose(null);
  map.getContainer().scrollIntoView({ block: "nearest" });
  map.setView(place.at, Math.max(map.getZoom(), 15), { animate: false });
  openPlace(place);
}
