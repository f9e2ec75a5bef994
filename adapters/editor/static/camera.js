// From the drawing's units to the screen's pixels: fitting, zooming and panning.
import { byId } from "./dom.js";

const MARGIN = 14;
const MOST_ZOOM = 40;

let frame = [0, 0, 1, 1];
let [zoom, centre] = [1, [0.5, 0.5]];
let size = [1, 1];
let onMove = () => {};

export const screenSize = () => size;
export const middle = () => centre;
export const scale = () => zoom * Math.min(...[0, 1].map((axis) => Math.max(size[axis] - 2 * MARGIN, 1) / (frame[axis + 2] - frame[axis])));
export const toScreen = (at, by = scale()) => at.map((value, axis) => (value - centre[axis]) * by + size[axis] / 2);
export const fromScreen = (pixel) => pixel.map((value, axis) => (value - size[axis] / 2) / scale() + centre[axis]);

function moveTo(next) {
  centre = next.map((value, axis) => (zoom === 1 ? (frame[axis] + frame[axis + 2]) / 2 : Math.min(Math.max(value, frame[axis]), frame[axis + 2])));
  onMove();
}

/** The view is kept for as long as the frame is the same, as it is on all storeys. */
export function setFrame(next) {
  if (String(next) === String(frame)) return;
  [frame, zoom] = [next, 1];
  centre = [0, 1].map((axis) => (frame[axis] + frame[axis + 2]) / 2);
}

export function zoomBy(factor, pixel = size.map((length) => length / 2)) {
  const held = fromScreen(pixel);
  zoom = Math.min(Math.max(zoom * factor, 1), MOST_ZOOM);
  moveTo(held.map((value, axis) => value - (pixel[axis] - size[axis] / 2) / scale()));
}

export const panBy = (pixels) => moveTo(centre.map((value, axis) => value - pixels[axis] / scale()));

export function bringIntoView(at) {
  if (toScreen(at).some((value, axis) => value < 0 || value > size[axis])) moveTo(at);
}

export function follow(listener) {
  onMove = listener;
  new ResizeObserver(([{ contentRect }]) => {
    size = [contentRect.width, contentRect.height];
    onMove();
  }).observe(byId("sheet"));
}
