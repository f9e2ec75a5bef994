// What the user can do from more than one place: the plan, the panels and the keyboard.
import { byId } from "./dom.js";
import { accept, asked, edit, job, levelWith, look, refuse, request, tell } from "./jobs.js";
import { isCurrent, page, stationOf, storeyOf, update, view } from "./store.js";

const STEP_OF = { checks: "check", network: "needs", prices: "needs", zones: "needs", findings: "design", bill: "handover", readings: "handover" };

/** Opens the step that holds this section, and puts the focus on its heading. */
export function goTo(place) {
  update({ step: STEP_OF[place] });
  byId(place).scrollIntoView({ block: "start" });
  byId(place).firstElementChild.focus({ preventScroll: true });
}

export const chooseLevel = (level) => look({ level, isStacked: false, station: null, point: null });

export function stepLevel(by) {
  const { storeys } = view();
  chooseLevel((storeys[storeys.indexOf(storeyOf(page.level)) + by] ?? storeyOf(page.level)).level);
}

export const selectNothing = () => update({ station: null, rooms: [], point: null, lit: null, isAdding: false });
export const selectStation = (id) => look({ station: id, rooms: [], point: null, level: stationOf(id).level, isStacked: false });

/** The storey stays if it has one of them. */
export function selectRooms(rooms) {
  const has = (storey) => storey.rooms.some((id) => rooms.includes(id));
  const storey = [storeyOf(page.level), ...view().storeys].find(has);
  look({ rooms, station: null, point: null, level: storey?.level ?? page.level, isStacked: false });
}

export async function clickPlan(at, isExtending) {
  if (page.isAdding) return addStation(at);
  const point = await asked("point", { level: page.level, at });
  if (!point || !isCurrent()) return;
  const others = page.rooms.filter((id) => id !== point.id);
  if (!isExtending) update({ station: null, rooms: point.id ? [point.id] : [], point });
  else if (point.id) update({ station: null, rooms: others.length < page.rooms.length ? others : [...others, point.id], point: null });
}

/** `what` names a check or a type. Lighting it again puts it out. */
export const isLit = (what) => page.lit?.key === JSON.stringify(what);

export const putOut = () => update({ lit: null });

/** `about` has the `title` that stands beside the plan meanwhile, and may have a `text` and a way `back`. */
export async function light(what, about) {
  if (isLit(what)) return putOut();
  const marks = await asked("marks", what);
  if (!marks) return;
  const levels = Object.keys(marks).map(Number);
  if (!levels.length) return tell(`${about.text ?? ""} Nothing on the plan shows that.`.trim());
  look({ lit: { key: JSON.stringify(what), marks, ...about }, level: levels.includes(page.level) ? page.level : levels[0], isStacked: false });
}

/** A point of the drawing means something only in the version and on the level that were drawn. */
export function moveStation(station, at, seen = page.scene) {
  return edit("move", () => {
    if (seen.version !== page.state.version) throw new Error("The plan changed before that step arrived, so it was left out. Try again.");
    return { station, level: seen.level, at };
  });
}

export async function addStation(at) {
  const known = new Set(view().stations.map((each) => each.id));
  update({ isAdding: false });
  const added = (await moveStation(null, at)) && view().stations.find((each) => each.is_ours && !known.has(each.id));
  if (added) selectStation(added.id);
}

export function setAdding(isAdding) {
  refuse(null);
  look({ isAdding, isStacked: false });
}

export const togglePin = (station) => edit("pin", () => ({ station, is_pinned: !stationOf(station).is_pinned }));
export const swapRole = (station) => edit("role", () => ({ station, role: stationOf(station).role === "router" ? "gateway" : "router" }));
export const compareNumbers = () => job(async () => update({ curve: await request("curve") }));
export const needsMending = () => view().readings.length > 0 && Boolean(view().fault) && !view().is_searched;

/** An edit that places stations. It ends on a storey that shows some of them. */
export const replan = (action = "plan", values = {}) => job(async () => {
  accept(await request(action, values));
  const placed = view().stations.filter((each) => each.is_ours && !each.is_installed);
  if (placed.length) update({ level: levelWith(placed, view().storeys, page.level) });
});
