// The symbols of the plan and of its legend. Each meaning has a shape of its own, and not only a colour.
import { classes, shape } from "./dom.js";

export const MARKER_RADIUS = 15; // with the ring of one that is selected
export const BADGE_RADIUS = 8;

/** A gateway is a disc and a router a triangle, as in the drawings. It is filled if it is pinned. */
export function stationSymbol({ role, is_pinned: pinned, is_ours: isOurs = true, is_cut_off: isCutOff, is_on_wall: isOnWall }) {
  const look = { class: classes({ body: true, pinned, foreign: !isOurs }) };
  return [
    isOnWall && shape("rect", { class: "wall-mount", x: -10, y: -10, width: 20, height: 20, rx: 2 }),
    role === "router" ? shape("path", { ...look, d: "M0 -8.5L8 6H-8Z" }) : shape("circle", { ...look, r: 7 }),
    isCutOff && shape("path", { class: "struck", d: "M-9 -9L9 9M9 -9L-9 9M-12 0a12 12 0 1 0 24 0a12 12 0 1 0 -24 0" }),
  ];
}

export const readingSymbol = (isHeard) => [
  shape("rect", { class: isHeard ? "heard" : "silent", x: -7, y: -7, width: 14, height: 14, rx: 3 }),
  shape("path", { class: "tick", d: isHeard ? "M-4 0L-1 3.5L4 -3.5" : "M-3.5 -3.5L3.5 3.5M3.5 -3.5L-3.5 3.5" }),
];

export const elsewhereSymbol = () => shape("circle", { class: "far", r: 5 });

/** With an arrow halfway, which points to the gateway. */
export function routeSymbol([x0, y0], [x1, y1], changesFloor) {
  const turn = (Math.atan2(y1 - y0, x1 - x0) * 180) / Math.PI;
  return shape(
    "g", { class: classes({ hop: true, "changes-floor": changesFloor }) },
    shape("path", { class: "line", d: `M${x0} ${y0}L${x1} ${y1}` }),
    Math.hypot(x1 - x0, y1 - y0) > 20 && shape("path", { class: "arrow", d: "M-5 -4.5L5 0L-5 4.5Z", transform: `translate(${(x0 + x1) / 2} ${(y0 + y1) / 2}) rotate(${turn})` }),
  );
}
