// The mouse, pen or finger on the plan: selecting, dragging a station, panning and zooming.
import { chooseLevel, clickPlan, moveStation, selectStation } from "./actions.js";
import { question } from "./api.js";
import * as camera from "./camera.js";
import { byId } from "./dom.js";
import { showPlan } from "./plan.js";
import { isCurrent, page, stationOf } from "./store.js";

const svg = byId("drawing");
const LEAST_DRAG = 4;
const REST_MS = 400;

let grab = null;
let wanted = null; // where the station that is being dragged should be shown next
let isFollowing = false;

function pixelOf(event) {
  const { left, top } = svg.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

async function show(station, at, isQuick) {
  const answer = await question("drag", { station, level: page.level, shown: page.map, at, is_quick: isQuick }).catch(() => null);
  if (!answer || !wanted || !isCurrent()) return;
  const moved = (end) => (end.id === station ? { ...end, at: answer.at } : end);
  const routes = (page.live ?? page.scene).routes.map(({ from, to }) => ({ from: moved(from), to: moved(to) }));
  page.live = { problems: [], ...page.live, routes, ...answer, station };
  showPlan(); // and not the panels, for speed
}

/** Asks only for the latest position, so that the picture never lags behind the pointer. */
async function follow(station, at) {
  const isQuick = page.scene.view.is_slow_to_judge;
  wanted = at;
  if (isFollowing) return;
  isFollowing = true;
  for (let asked = null; wanted && wanted !== asked; ) await show(station, (asked = wanted), isQuick);
  isFollowing = false;
  const rested = wanted;
  if (isQuick && rested) setTimeout(() => wanted === rested && show(station, rested, false), REST_MS);
}

function press(event) {
  if (event.button || !isCurrent()) return;
  const marker = event.target.closest(".marker");
  const level = event.target.dataset.level;
  grab = { station: marker?.dataset.key, isFixed: marker?.matches(".fixed"), level, last: pixelOf(event), seen: page.scene, hasMoved: false };
  svg.setPointerCapture(event.pointerId);
  if (marker) selectStation(grab.station);
}

function move(event) {
  if (!grab || grab.isFixed) return;
  const pixel = pixelOf(event);
  const by = pixel.map((value, axis) => value - grab.last[axis]);
  if (!(grab.hasMoved ||= Math.hypot(...by) >= LEAST_DRAG)) return;
  grab.last = pixel;
  if (grab.station) follow(grab.station, camera.fromScreen(pixel));
  else camera.panBy(by);
}

function release(event) {
  const [held, at] = [grab, camera.fromScreen(pixelOf(event))];
  grab = wanted = null;
  if (held?.station && held.hasMoved) moveStation(held.station, at, held.seen);
  else if (!held || held.station || held.hasMoved) return;
  else if (!page.isStacked) clickPlan(at, event.shiftKey || event.ctrlKey || event.metaKey);
  else if (held.level) chooseLevel(Number(held.level));
}

export function listenToPointer() {
  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    camera.zoomBy(event.deltaY < 0 ? 1.2 : 1 / 1.2, pixelOf(event));
  }, { passive: false });
  svg.addEventListener("pointerdown", press);
  svg.addEventListener("pointermove", move);
  svg.addEventListener("pointerup", release);
  svg.addEventListener("pointercancel", () => {
    grab = wanted = page.live = null;
    showPlan();
  });
  // On the page, since Chromium lets any SVG element with a focus listener take the focus.
  addEventListener("focusin", ({ target }) => {
    if (!target.matches?.(".marker") || target.dataset.key === page.station || !isCurrent()) return;
    selectStation(target.dataset.key);
    camera.bringIntoView(stationOf(page.station).at);
  });
}
