// A canvas over the map, painted anew after each move: far quicker than a layer for each road.

function onScreen(line) {
  return L.LineUtil.simplify(line.map((position) => map.latLngToContainerPoint(position)), 1.5);
}

const Painting = L.Layer.extend({
  // paint(context, size) draws in the map container's pixels.
  initialize(paneName, paint) {
    this.paint = paint;
    this.canvas = L.DomUtil.create("canvas", "painting leaflet-zoom-animated", map.getPane(paneName));
  },
  onAdd() {
    this.repaint();
  },
  getEvents() {
    return {
      moveend: this.repaint,
      "plan:choose": this.repaint,
      zoom: () => this.follow(map.getCenter(), map.getZoom()),
      zoomanim: (event) => this.follow(event.center, event.zoom),
    };
  },
  follow(centre, zoom) {
    const corner = map._latLngToNewLayerPoint(this.corner, zoom, centre);
    L.DomUtil.setTransform(this.canvas, corner, map.getZoomScale(zoom, this.zoom));
  },
  repaint() {
    const size = map.getSize();
    const density = document.body.classList.contains("printing") ? 3 : Math.min(devicePixelRatio, 2);
    this.zoom = map.getZoom();
    this.corner = map.containerPointToLatLng([0, 0]);
    L.DomUtil.setPosition(this.canvas, map.containerPointToLayerPoint([0, 0]));
    Object.assign(this.canvas, { width: size.x * density, height: size.y * density });
    Object.assign(this.canvas.style, { width: size.x + "px", height: size.y + "px" });
    const context = this.canvas.getContext("2d");
    context.scale(density, density);
    context.lineCap = context.lineJoin = "round";
    this.paint(context, size);
  },
});
