// The hazards on the routes. When a vehicle is chosen, only its own are shown.

const drawnHazards = features.hazards.map((hazard) => {
  const at = nearCentre(hazard.lonlat);
  const marker = L.marker(at, { icon: symbolIcon("hazard", 15), title: hazard.name, zIndexOffset: -1000 });
  return { hazard, marker: marker.on("click keypress", () => openCards([hazard], at)).addTo(map) };
});

map.on("plan:choose", () => {
  for (const { hazard, marker } of drawnHazards) {
    if (!chosen || hazard.vehicles.includes(vehicles.indexOf(chosen))) marker.addTo(map);
    else marker.remove();
  }
});
