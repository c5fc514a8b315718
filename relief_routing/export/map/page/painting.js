// A surface over the map, painted anew after each move: far quicker than a layer for each road.

const Painting = L.Layer.extend({
  // paint(surface, size) draws in the map container's pixels.
  initialize(paneName, surface, paint) {
    Object.assign(this, { surface, paint });
    surface.classList.add("painting", "leaflet-zoom-animated");
    map.getPane(paneName).append(surface);
  },
  getEvents() {
    return {
      moveend: this.repaint,
      zoom: () => this.follow(map.getCenter(), map.getZoom()),
      zoomanim: (event) => this.follow(event.center, event.zoom),
    };
  },
  onAdd() {
    this.repaint();
  },
  follow(centre, zoom) {
    const corner = map._latLngToNewLayerPoint(this.corner, zoom, centre);
    L.DomUtil.setTransform(this.surface, corner, map.getZoomScale(zoom, this.zoom));
  },
  repaint() {
    const size = map.getSize();
    this.zoom = map.getZoom();
    this.corner = map.containerPointToLatLng([0, 0]);
    L.DomUtil.setPosition(this.surface, map.containerPointToLayerPoint([0, 0]));
    Object.assign(this.surface.style, { width: size.x + "px", height: size.y + "px" });
    this.surface.replaceChildren();
    this.paint(this.surface, size);
  },
});

// Whatever lies over the routes is SVG, since a canvas prints as an opaque sheet.
function addOverlay(paneName, paint) {
  const painting = new Painting(paneName, L.SVG.create("svg"), paint).addTo(map);
  map.on("plan:choose", painting.repaint, painting);
}

function draw(parent, tag, attributes, centre, angle = 0) {
  const shape = parent.appendChild(L.SVG.create(tag));
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  shape.setAttribute("transform", `translate(${centre.x},${centre.y}) rotate(${(angle * 180) / Math.PI})`);
  return shape;
}

function onScreen(line) {
  return L.LineUtil.simplify(line.map((position) => map.latLngToContainerPoint(position)), 1.5);
}
