// Labels keep their size on the screen, so they are placed here: inside their rooms, and clear of every marker.
import { scale, screenSize, toScreen } from "./camera.js";
import { shape } from "./dom.js";

const [SIZE, LINE, GRID] = [11, 12.5, 9];
const SIDES = [[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]];

const canvas = document.createElement("canvas").getContext("2d");
const family = getComputedStyle(document.body).fontFamily;

function halfSize(lines, weight = "normal") {
  canvas.font = `${weight} ${SIZE}px ${family}`;
  return [Math.max(...lines.map((line) => canvas.measureText(line).width)) / 2 + 2.5, (lines.length * LINE) / 2 + 1];
}

export const boxAt = ([x, y], [width, height]) => [x - width, y - height, x + width, y + height];
const overlap = (one, other) => one[0] < other[2] && other[0] < one[2] && one[1] < other[3] && other[1] < one[3];

function text(at, lines, kind, isTurned, note) {
  const rise = (place) => (place - (lines.length - 1) / 2) * LINE + SIZE * 0.35;
  return shape(
    "text", { class: kind, transform: `translate(${at.map((value) => value.toFixed(1))})${isTurned ? " rotate(-90)" : ""}` },
    lines.map((line, place) => shape("tspan", { x: 0, y: rise(place), class: line === note && "note" }, line)),
  );
}

/** Each as its lines and whether it is turned, from the best to the barest. */
function wordings({ name, number }, note, isNoteFirst) {
  const words = name.split(/\s+/);
  const half = Math.ceil(words.length / 2);
  const own = words.includes(number) ? "" : number;
  const label = `${name} ${own}`.trim();
  const whole = [[name, own], [label], [words.slice(0, half).join(" "), words.slice(half).join(" "), own]];
  const [noted, short] = [whole.map((lines) => [...lines, note]), [number || name]];
  const inOneLine = [[...short, note].filter(Boolean).join(": ")];
  const upright = (...all) => all.map((lines) => [lines.filter(Boolean), false]);
  const turned = (...all) => all.map((lines) => [lines.filter(Boolean), true]);
  const all = isNoteFirst
    ? [...upright(...noted, [...short, note], inOneLine), ...turned([...short, note], inOneLine), ...upright([note], short)]
    : [...upright(...noted, ...whole), ...turned([label]), ...upright([...short, note], short), ...turned(short)];
  return all.filter(([lines]) => lines.length);
}

/** The places at which a box of this half size lies inside the room, the most central first. They are found once a zoom. */
function* placesIn(room, half) {
  const [left, top, right, bottom] = room.bounds;
  const [width, height] = half.map((length) => length / scale());
  if (2 * width > right - left || 2 * height > bottom - top) return;
  room.path ??= new Path2D(room.outline);
  if (room.scale !== scale()) Object.assign(room, { scale: scale(), fits: new Map() });
  const along = (low, high, step) => low + ((high - low) * step) / (GRID - 1);
  const apart = ([x, y]) => Math.hypot(x - room.middle[0], y - room.middle[1]);
  const steps = [...Array(GRID).keys()];
  const holds = ([x, y]) => [[0, 0], ...SIDES].every(([dx, dy]) => canvas.isPointInPath(room.path, x + dx * width * 0.98, y + dy * height * 0.98, "evenodd"));
  if (holds(room.middle)) yield room.middle;
  if (!room.fits.has(String(half))) {
    const grid = steps.flatMap((i) => steps.map((j) => [along(left + width, right - width, i), along(top + height, bottom - height, j)]));
    room.fits.set(String(half), grid.filter(holds).sort((one, other) => apart(one) - apart(other)));
  }
  yield* room.fits.get(String(half));
}

/** Small boxes all along a line. */
export function boxesAlong(start, end) {
  const steps = Math.min(Math.ceil(Math.hypot(end[0] - start[0], end[1] - start[1]) / 8), 400);
  return Array.from({ length: steps }, (_, step) => boxAt(start.map((value, axis) => value + ((end[axis] - value) * step) / steps), [1, 1]));
}

/** Places labels one by one. No label touches a box in `taken`, and each keeps off those in `shunned` if it can. */
export function lettering(taken, shunned) {
  const screen = [0, 0, ...screenSize()];
  const isOnScreen = (box) => box[0] >= 0 && box[1] >= 0 && box[2] <= screen[2] && box[3] <= screen[3];

  function firstFree(choices, around, kind, note) {
    const [near, crossing] = [taken, shunned].map((boxes) => boxes.filter((box) => overlap(box, around)));
    let best = null;
    for (const choice of choices) {
      if (best && choice.lines !== best.lines) break; // a line through a label costs less than leaving words out
      const box = boxAt(choice.at, choice.half);
      if (!isOnScreen(box) || near.some((other) => overlap(box, other))) continue;
      const isClear = !crossing.some((other) => overlap(box, other));
      if (isClear || !best) best = { ...choice, box };
      if (isClear) break;
    }
    if (!best) return null;
    taken.push(best.box);
    return text(best.at, best.lines, kind, best.isTurned, note);
  }

  function* choicesIn(room, note, isNoteFirst) {
    for (const [lines, isTurned] of wordings(room, note, isNoteFirst)) {
      const half = isTurned ? halfSize(lines).reverse() : halfSize(lines);
      for (const place of placesIn(room, half)) yield { at: toScreen(place), half, lines, isTurned };
    }
  }

  return {
    beside(anchor, radius, lines, kind) {
      const half = halfSize(lines, "bold");
      const choices = [1, 10, 22].flatMap((gap) => {
        const own = [...lines]; // each gap is a wording of its own, so that a label stays close
        return SIDES.map((side) => ({ at: anchor.map((value, axis) => value + side[axis] * (half[axis] + radius + gap)), half, lines: own }));
      });
      return firstFree(choices, boxAt(anchor, half.map((length) => 2 * length + radius + 23)), kind);
    },
    inside(room, note, isNoteFirst) {
      const bounds = [...toScreen(room.bounds.slice(0, 2)), ...toScreen(room.bounds.slice(2))];
      return overlap(bounds, screen) && firstFree(choicesIn(room, note, isNoteFirst), bounds, "room-label", note);
    },
  };
}
