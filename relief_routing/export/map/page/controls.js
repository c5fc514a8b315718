// The controls, and the first view.

const legendControl = L.control({ position: "topright" });
legendControl.onAdd = () => {
  const legend = document.getElementById("legend");
  legend.open = map.getSize().x > 500;
  L.DomEvent.disableClickPropagation(legend);
  return legend;
};
legendControl.addTo(map);
L.control.scale({ imperial: false }).addTo(map);
map.attributionControl
  .setPrefix('<a href="https://leafletjs.com">Leaflet</a>')
  .addAttribution('© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors');

// A page that opens out of sight, as in a notebook's hidden cell, has no size to fit yet.
if (map.getSize().x) fitChosen();
else map.once("resize", fitChosen);
