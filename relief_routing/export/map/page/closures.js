// Closures: hatched areas, barred lines, and a no-entry sign for a point.

function symbolIcon(className, size, ...children) {
  const html = element("div", "", element("i", "symbol " + className), ...children);
  return L.divIcon({ className: "pin", iconSize: [size, size], html });
}

L.geoJSON(features.closures, {
  pane: pane("closures", 350),
  style: ({ properties }) => ({ className: "closure " + properties.kind }),
  pointToLayer: ({ properties }, at) => L.marker(at, { icon: symbolIcon(properties.kind, 18), title: properties.name }),
  onEachFeature: ({ properties }, layer) => layer.on("click", (event) => openCards([properties], event.latlng)),
}).addTo(map);
