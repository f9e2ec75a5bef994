// The keyboard. Every control is also reached by Tab.
import * as actions from "./actions.js";
import * as camera from "./camera.js";
import { byId } from "./dom.js";
import { edit, look, refuse } from "./jobs.js";
import { isCurrent, page, stationOf, update, view } from "./store.js";

const NUDGE_M = 0.25;
const PAN_PIXELS = 60;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export const KEYS = [
  ["1 to 4", "Go to a step"],
  ["Page Up, Page Down", "Change storey"],
  ["S, M", "All storeys; the next map"],
  ["+, \u2212, 0", "Zoom in, out, or to fit"],
  ["F", "Find rooms by name"],
  ["A, then Enter", "Add a station in the selected room, or in the middle"],
  ["Tab", "From the plan, select each station"],
  ["Arrows", "Move it, by 1 m with Shift. With none selected, pan."],
  ["P, R, Delete", "Pin it, change its role, or delete it"],
  ["Ctrl+Z, Ctrl+Y", "Undo, redo"],
  ["Escape", "Select nothing, and put out what is lit"],
];

function nudge(station, way, metres) {
  const at = () => stationOf(station).at.map((value, axis) => value + metres * view().per_metre * way[axis]);
  edit("move", () => ({ station, level: stationOf(station).level, at: at() }));
}

function nextMap() {
  const names = view().maps.map(([name]) => name);
  look({ map: names[(names.indexOf(page.map) + 1) % names.length], isStacked: false });
}

function openStep(place) {
  const tab = byId("steps").children[place];
  tab.click();
  tab.focus();
}

function findRooms() {
  update({ step: "needs" });
  byId("find").focus();
}

const ANYWHERE = {
  ...Object.fromEntries([0, 1, 2, 3].map((place) => [place + 1, () => openStep(place)])),
  pageup: () => actions.stepLevel(1),
  pagedown: () => actions.stepLevel(-1),
  s: () => look({ isStacked: !page.isStacked }),
  m: nextMap,
  f: findRooms,
  a: () => {
    actions.setAdding(true);
    byId("drawing").focus();
  },
  "+": () => camera.zoomBy(1.5),
  "=": () => camera.zoomBy(1.5),
  "-": () => camera.zoomBy(1 / 1.5),
  0: () => camera.zoomBy(0),
  escape: () => {
    actions.selectNothing();
    refuse(null);
  },
};

const remove = (station) => edit("delete", { station }).then(() => byId("drawing").focus());
const ON_A_STATION = { p: actions.togglePin, r: (station) => view().is_mesh && actions.swapRole(station), delete: remove, backspace: remove };

function commandFor({ key, shiftKey, ctrlKey, metaKey, altKey, target }) {
  const [name, station, isOnPlan] = [key.toLowerCase(), page.station, byId("drawing").contains(target) || target === document.body];
  if (altKey) return null;
  if (ctrlKey || metaKey) return (name === "z" || name === "y") && (() => edit(name === "y" || shiftKey ? "redo" : "undo"));
  if (key in ARROWS && station) return () => nudge(station, ARROWS[key], shiftKey ? 1 : NUDGE_M);
  if (key in ARROWS) return isOnPlan && (() => camera.panBy(ARROWS[key].map((step) => -step * PAN_PIXELS)));
  if (name === "enter" && page.isAdding && isOnPlan && isCurrent()) {
    return () => actions.addStation(page.scene.rooms.find((room) => page.rooms.includes(room.id))?.middle ?? camera.middle());
  }
  if (station && Object.hasOwn(ON_A_STATION, name)) return () => ON_A_STATION[name](station);
  return Object.hasOwn(ANYWHERE, name) && ANYWHERE[name];
}

export function listenToKeys() {
  addEventListener("keydown", (event) => {
    if (event.key === "Escape") actions.putOut(); // from a field too
    const command = view() && !event.target.closest("input, select, dialog") && commandFor(event);
    if (!command) return;
    event.preventDefault();
    command();
  });
}
