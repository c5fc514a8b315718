// Search by name or id, in any word order, whatever the case and accents.

const MOST_FOUND = 8;
const searchBox = document.getElementById("search");
const foundList = document.getElementById("found");

function folded(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/ı/g, "i");
}

function search(query) {
  const wanted = folded(query).trim();
  const words = wanted.split(/\s+/);
  const exact = (place) => [place.name, place.id].some((text) => folded(text) === wanted);
  return places
    .filter((place) => words.every((word) => folded(place.name + " " + place.id).includes(word)))
    .sort((a, b) => exact(b) - exact(a));
}

function foundItem(place) {
  const status = place.vehicle ? place.vehicle.name : place.at ? place.kind : "no position";
  const item = placeItem(place, element("span", "name", element("bdi", "", place.name)), element("bdi", "time", status));
  item.firstChild.disabled = !place.at;
  item.firstChild.addEventListener("click", () => foundList.replaceChildren());
  return item;
}

searchBox.oninput = () => {
  if (!searchBox.value.trim()) return foundList.replaceChildren();
  const found = search(searchBox.value);
  foundList.replaceChildren(...found.slice(0, MOST_FOUND).map(foundItem));
  if (!found.length) foundList.append(element("li", "note", "No site matches."));
  if (found.length > MOST_FOUND) foundList.append(element("li", "note", found.length - MOST_FOUND + " more match."));
};
searchBox.onkeydown = (event) => {
  if (event.key === "Enter") foundList.querySelector("button:enabled")?.click();
};
