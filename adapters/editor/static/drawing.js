// The floor plan: what it shows, zooming, and dragging. It tells `on` what the user did, in the drawing's units.
import { byId, setAttributes, shape } from "./dom.js";

const svg = byId("drawing");
const layer = svg.querySelector(".view");
let view = { x: 0, y: 0, zoom: 1 };
let size = [0, 0];
let grab = null;

const setPath = (id, d = "") => byId(id).setAttribute("d", d);
const markerOf = (id) => [...byId("stations").children].find((each) => each.dataset.station === id);

function pointIn(target, event) {
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(target.getScreenCTM().inverse());
  return [x, y];
}

function applyView() {
  layer.setAttribute("transform", `translate(${view.x} ${view.y}) scale(${view.zoom})`);
  for (const marker of byId("stations").children) place(marker, marker.at);
}

function place(marker, at) {
  marker.at = at;
  marker.setAttribute("transform", `translate(${at}) scale(${1 / view.zoom})`);
}

export function zoomBy(factor, [x, y] = size.map((length) => length / 2)) {
  const zoom = Math.min(Math.max(view.zoom * factor, 1), 30);
  const change = zoom / view.zoom;
  view = zoom === 1 ? { x: 0, y: 0, zoom } : { x: x - (x - view.x) * change, y: y - (y - view.y) * change, zoom };
  applyView();
}

export function showStorey(storey, drawnSize) {
  size = drawnSize;
  svg.setAttribute("viewBox", `0 0 ${size.join(" ")}`);
  byId("base").innerHTML = storey.svg; // drawn by the server, which escapes all text
  byId("indoors").firstElementChild.setAttribute("d", storey.floor);
  setPath("permitted", storey.permitted);
  showSignal(storey);
}

export function showSignal({ heat: { uri, ...box }, uncovered, failing, problems }) {
  setAttributes(byId("heat"), { ...box, href: uri });
  setPath("uncovered", uncovered);
  setPath("failing", failing);
  byId("problems").textContent = byId("problems").title = problems.join(" ");
}

export function showStations(stations, selected) {
  const hadFocus = svg.contains(document.activeElement);
  byId("stations").replaceChildren(...stations.map((station) => {
    const classes = { marker: true, pinned: station.is_pinned, foreign: !station.is_ours, selected: station.id === selected };
    const marker = shape(
      "g",
      { class: Object.keys(classes).filter((name) => classes[name]).join(" "), "data-station": station.id, tabindex: 0, role: "button" },
      shape("circle", { class: "halo", r: 13 }), shape("circle", { r: 7 }), shape("text", { y: -16 }, station.id),
    );
    place(marker, station.at);
    return marker;
  }));
  if (hadFocus) markerOf(selected)?.focus();
}

/** What is drawn is about to be replaced, and takes no clicks until it is. */
export const markStale = (isStale) => svg.classList.toggle("stale", isStale);

export function markSelected(id) {
  for (const marker of byId("stations").children) marker.classList.toggle("selected", marker.dataset.station === id);
}

export const moveStation = (id, at) => markerOf(id) && place(markerOf(id), at);
export const showMarked = (path) => setPath("marked", path);

export function showPoint({ outline, route = [] } = {}) {
  setPath("chosen", outline);
  byId("route").setAttribute("points", route.join(" "));
}

export function listen(on) {
  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoomBy(event.deltaY < 0 ? 1.2 : 1 / 1.2, pointIn(svg, event));
  }, { passive: false });
  byId("stations").addEventListener("focusin", (event) => on.select(event.target.dataset.station));
  svg.addEventListener("pointerdown", (event) => {
    if (event.button || svg.matches(".stale")) return;
    const marker = event.target.closest(".marker");
    grab = { station: marker?.dataset.station, isFixed: marker?.matches(".foreign"), from: pointIn(svg, event), view, drawn: on.drawn(), hasMoved: false };
    svg.setPointerCapture(event.pointerId);
    if (marker) on.select(grab.station);
  });
  svg.addEventListener("pointermove", (event) => {
    if (!grab || grab.isFixed) return;
    const [dx, dy] = pointIn(svg, event).map((value, axis) => value - grab.from[axis]);
    if (!(grab.hasMoved ||= Math.hypot(dx, dy) > 3)) return;
    svg.classList.toggle("dragging", Boolean(grab.station));
    if (grab.station) return on.drag(grab.station, pointIn(layer, event));
    view = { ...view, x: grab.view.x + dx, y: grab.view.y + dy };
    applyView();
  });
  svg.addEventListener("pointerup", (event) => {
    if (grab?.station && grab.hasMoved) on.drop(grab.station, pointIn(layer, event), grab.drawn);
    else if (grab && !grab.station && !grab.hasMoved) on.click(pointIn(layer, event));
  });
  svg.addEventListener("lostpointercapture", () => {
    grab = null;
    svg.classList.remove("dragging");
  });
}
