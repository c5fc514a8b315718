// The panel: choosing a vehicle, its list of stops, and the lists that need attention.

const vehicleButtons = document.querySelectorAll("#timeline .vehicle:enabled");
const showAll = document.getElementById("show-all");

function placeItem(place, ...parts) {
  const button = element("button", "", ...parts);
  button.onclick = () => goTo(place);
  return element("li", "", button);
}

function listStops(vehicle, itinerary) {
  itinerary.querySelectorAll("ul").forEach((list, index) => {
    const visits = vehicle.visits.filter((visit) => visit.trip === index + 1);
    list.replaceChildren(
      ...visits.map((visit) =>
        placeItem(
          visit,
          element("b", "number " + visit.kind, String(visit.sequence)),
          element("span", "name", element("bdi", "", visit.name)),
          element("span", "time", visit.arrival)
        )
      )
    );
  });
}

function showChosen() {
  showAll.hidden = !chosen;
  vehicleButtons.forEach((button, index) => {
    const pressed = vehicles[index] === chosen;
    button.setAttribute("aria-pressed", pressed);
    button.nextElementSibling.hidden = !pressed;
    if (pressed) listStops(chosen, button.nextElementSibling);
  });
}

function chooseAndFit(vehicle) {
  map.closePopup();
  choose(vehicle);
  fitChosen();
}

map.on("plan:choose", showChosen);
showAll.onclick = () => chooseAndFit(null);
vehicleButtons.forEach((button, index) => {
  button.onclick = () => chooseAndFit(vehicles[index] === chosen ? null : vehicles[index]);
});
for (const button of document.querySelectorAll("#panel [data-place]")) {
  const place = places[button.dataset.place];
  button.disabled = !place.at;
  button.onclick = () => goTo(place);
}
for (const button of document.querySelectorAll("#panel [data-section]")) {
  const section = document.getElementById(button.dataset.section);
  button.onclick = () => {
    section.open = true;
    section.scrollIntoView({ block: "nearest" });
  };
}
