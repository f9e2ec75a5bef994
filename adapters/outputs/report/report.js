"use strict";
// Text from the model reaches the page through textContent only.
const rooms = JSON.parse(document.getElementById("rooms").textContent);
const details = document.getElementById("details");
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
let view = { x: 0, y: 0, zoom: 1 }; // one for all storeys, so that they stay aligned

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function table(rows, className) {
  const made = element("table", "", className);
  for (const row of rows) made.insertRow().append(...row.map((cell) => element("td", cell)));
  return made;
}

function press(key, value) {
  for (const button of all(`button[data-${key}]`)) button.setAttribute("aria-pressed", button.dataset[key] === value);
}

function showStorey(level) {
  for (const figure of all("figure")) figure.classList.toggle("shown", figure.dataset.level === level);
  press("storey", level);
}

function revealStations() {
  // On a phone the plan is wider than the screen.
  const frame = document.querySelector("figure.shown .wide");
  const station = frame.querySelector("path.station, path.router");
  if (station) frame.scrollLeft += station.getBoundingClientRect().left - frame.getBoundingClientRect().left - frame.clientWidth / 2;
}

function showLayer(layer) {
  document.body.dataset.shownLayer = layer;
  press("show", layer);
}

function drawLink(level, link) {
  for (const group of all(".link")) group.setAttribute("visibility", "hidden");
  if (!link) return;
  const group = document.querySelector(`figure[data-level="${level}"] .link`);
  const [line, dot] = group.children;
  line.setAttribute("points", link.route.join(" "));
  dot.setAttribute("cx", link.route[0][0]);
  dot.setAttribute("cy", link.route[0][1]);
  group.setAttribute("visibility", "visible");
}

function selectRoom(index, part = 0) {
  const room = rooms[index];
  const link = room.links[part];
  showStorey(String(room.level));
  for (const path of all("[data-room]")) path.classList.toggle("selected", path.dataset.room === index);
  drawLink(room.level, link);
  details.replaceChildren(element("h3", room.title), element("p", room.about, "hint"));
  if (room.links.length > 1) {
    const choice = element("select");
    choice.setAttribute("aria-label", "Part of the room, the worst first");
    choice.append(...room.links.map((each) => element("option", each.name)));
    choice.selectedIndex = part;
    choice.onchange = () => selectRoom(index, choice.selectedIndex);
    details.append(choice);
  }
  if (!link) return;
  const heading = element("p");
  heading.append(element("b", link.heading, link.covered ? "" : "problem"));
  details.append(heading, table([...link.losses, ["Loss at the worst point", link.total]], "losses"), table(link.facts));
}

function applyView({ x, y, zoom }) {
  for (const svg of all(".plan")) {
    svg.querySelector(".view").setAttribute("transform", `translate(${x} ${y}) scale(${zoom})`);
    const perMetre = svg.dataset.perMetre * zoom;
    const decade = 10 ** Math.floor(Math.log10(200 / perMetre));
    const metres = [5, 2, 1].map((step) => step * decade).find((length) => length * perMetre <= 200);
    const [bar, , end] = svg.querySelector(".scale").children;
    bar.setAttribute("d", `M0 -6V0H${metres * perMetre}V-6`);
    end.setAttribute("x", metres * perMetre);
    end.textContent = `${Number(metres.toPrecision(1))} m`;
  }
}

function zoomAbout(point, factor) {
  const zoom = Math.min(Math.max(view.zoom * factor, 1), 30);
  const change = zoom / view.zoom;
  const moved = (axis) => (zoom === 1 ? 0 : point[axis] - (point[axis] - view[axis]) * change);
  applyView((view = { x: moved("x"), y: moved("y"), zoom }));
}

function listenTo(svg) {
  const pointOf = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
  let grab = null;
  svg.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey && view.zoom === 1) return; // let the page scroll
    event.preventDefault();
    zoomAbout(pointOf(event), event.deltaY < 0 ? 1.2 : 1 / 1.2);
  }, { passive: false });
  svg.addEventListener("pointerdown", (event) => (grab = { at: pointOf(event), view, dragged: false }));
  svg.addEventListener("pointermove", (event) => {
    if (!grab || !event.buttons) return;
    const [dx, dy] = ["x", "y"].map((axis) => pointOf(event)[axis] - grab.at[axis]);
    grab.dragged ||= Math.hypot(dx, dy) > 4;
    if (grab.dragged) applyView((view = { ...view, x: grab.view.x + dx, y: grab.view.y + dy }));
  });
  svg.addEventListener("click", (event) => {
    if (event.target.dataset.room && !grab?.dragged) selectRoom(event.target.dataset.room);
    grab = null;
  });
}

all(".plan").forEach(listenTo);
revealStations();
document.addEventListener("click", ({ target: { dataset } }) => {
  if (dataset.storey) {
    showStorey(dataset.storey);
    revealStations();
  }
  if (dataset.show) showLayer(dataset.show);
  if (dataset.select) selectRoom(dataset.select);
  if (dataset.zoom) {
    const { width, height } = document.querySelector(".plan").viewBox.baseVal;
    zoomAbout({ x: width / 2, y: height / 2 }, Number(dataset.zoom));
  }
});
addEventListener("beforeprint", () => applyView({ x: 0, y: 0, zoom: 1 }));
addEventListener("afterprint", () => applyView(view));
