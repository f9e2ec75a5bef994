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

/** From the fullest to the barest. */
function wordings({ name, number }, note, isNoteFirst) {
  const words = name.split(/\s+/);
  const half = Math.ceil(words.length / 2);
  const own = words.includes(number) ? "" : number;
  const whole = [[name, own], [words.slice(0, half).join(" "), words.slice(half).join(" "), own], [`${name} ${own}`.trim()]];
  const [noted, short] = [whole.map((lines) => [...lines, note]), [number || name]];
  const inOneLine = [`${name} ${own}`.trim() + (note && `, ${note}`)];
  const all = isNoteFirst ? [...noted, [...short, note], [note], short] : [...noted, ...whole, short];
  if (isNoteFirst) all.splice(noted.length, 0, inOneLine);
  return [...new Map(all.map((lines) => lines.filter(Boolean)).map((lines) => [lines.join("\n"), lines])).values()].filter((lines) => lines.length);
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

/** Places labels one by one. `taken` holds the boxes that none may touch. */
export function lettering(taken) {
  const [width, height] = screenSize();
  const isFree = (box) => box[0] >= 0 && box[1] >= 0 && box[2] <= width && box[3] <= height && !taken.some((other) => overlap(box, other));
  const takes = (at, half) => isFree(boxAt(at, half)) && taken.push(boxAt(at, half));
  return {
    beside(anchor, radius, lines, kind) {
      const half = halfSize(lines, "bold");
      for (const gap of [1, 10, 22]) {
        for (const side of SIDES) {
          const at = anchor.map((value, axis) => value + side[axis] * (half[axis] + radius + gap));
          if (takes(at, half)) return text(at, lines, kind);
        }
      }
      return null;
    },
    inside(room, note, isNoteFirst, shunned) {
      const bounds = [...toScreen(room.bounds.slice(0, 2)), ...toScreen(room.bounds.slice(2))];
      if (!overlap(bounds, [0, 0, width, height])) return null;
      const near = shunned.filter((box) => overlap(box, bounds));
      for (const lines of wordings(room, note, isNoteFirst)) {
        for (const isTurned of [false, true]) {
          const half = isTurned ? halfSize(lines).reverse() : halfSize(lines);
          for (const place of placesIn(room, half)) {
            const at = toScreen(place);
            if (!near.some((box) => overlap(box, boxAt(at, half))) && takes(at, half)) return text(at, lines, "room-label", isTurned, note);
          }
        }
      }
      return null;
    },
  };
}
