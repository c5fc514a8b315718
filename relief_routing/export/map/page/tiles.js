// Online tiles, asked for only when the box is ticked. They cover our own roads.

const tilesBox = document.getElementById("tiles");
const tilesUrl = tilesBox.dataset.url;
const referrerPolicy = "origin";
const tiles = L.tileLayer(tilesUrl, {
  maxZoom: 19,
  className: "online",
  referrerPolicy,
  attribution: element("bdi", "", tilesBox.dataset.attribution).innerHTML,
});

// OpenStreetMap's policy asks for a Referer, which only a page from a web server sends.
const needsReferer = /^https?:\/\/([^/]*\.)?(openstreetmap|osm)\.org[:/]/i.test(tilesUrl);
if (needsReferer && !/^https?:/.test(window.origin)) tilesBox.parentElement.remove();

// A server that refuses may still send a picture, so only the status tells. Not every server
// lets a page read the status, and one for a single region may lack the world's tile.
async function tilesRefused() {
  const world = L.Util.template(tilesUrl, { x: 0, y: 0, "-y": 0, z: 0, s: "a", r: "" });
  const answer = await fetch(world, { referrerPolicy }).catch(() => null);
  return answer !== null && !answer.ok && answer.status !== 404;
}

let anyTileLoaded = false;

function showTiles(failed) {
  document.getElementById("no-tiles").hidden = !failed;
  if (failed) tilesBox.checked = false;
  anyTileLoaded = false;
  if (tilesBox.checked) tiles.addTo(map);
  else tiles.remove();
}

tiles.on("tileload", () => (anyTileLoaded = true));
tiles.on("load", () => anyTileLoaded || setTimeout(showTiles, 0, true));
tilesBox.onchange = async () => showTiles(tilesBox.checked && (await tilesRefused()));
