// Printing: the map takes the paper's shape first, and shows at least what was on the screen.

let viewOnScreen = null;

addEventListener("beforeprint", () => {
  const legend = document.getElementById("legend");
  viewOnScreen = { centre: map.getCenter(), zoom: map.getZoom(), legendOpen: legend.open };
  const [bounds, whole] = [map.getBounds(), chosen ? boundsOf([chosen]) : planBounds()];
  legend.open = true;
  document.body.classList.add("printing");
  map.invalidateSize({ animate: false });
  fit(whole.isValid() && bounds.contains(whole) ? whole : bounds);
});

addEventListener("afterprint", () => {
  document.getElementById("legend").open = viewOnScreen.legendOpen;
  document.body.classList.remove("printing");
  map.invalidateSize({ animate: false });
  map.setView(viewOnScreen.centre, viewOnScreen.zoom, { animate: false });
});
