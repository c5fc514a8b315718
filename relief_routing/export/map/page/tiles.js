// Online tiles, asked for only when the box is ticked. They cover our own roads.

const tilesBox = document.getElementById("tiles");
const tiles = L.tileLayer(tilesBox.dataset.url, { maxZoom: 19, className: "online" });

// A server that refuses may still send a picture, so only the status tells.
async function tilesAnswer() {
  try {
    return (await fetch(L.Util.template(tilesBox.dataset.url, { x: 0, y: 0, z: 0 }))).ok;
  } catch {
    return false;
  }
}

tilesBox.onchange = async () => {
  const refused = tilesBox.checked && !(await tilesAnswer());
  document.getElementById("no-tiles").hidden = !refused;
  if (refused) tilesBox.checked = false;
  if (tilesBox.checked) tiles.addTo(map);
  else tiles.remove();
};
