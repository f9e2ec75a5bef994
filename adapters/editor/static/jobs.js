// Work that the server does one piece at a time: edits, comparisons and downloads. And fetching the drawing after it.
import { ask, question } from "./api.js";
import { screenSize } from "./camera.js";
import { byId } from "./dom.js";
import { isDrawn, page, sceneKey, update, view } from "./store.js";

let queue = Promise.resolve();
let ownStage = null; // { text, cancel } while the page itself is at work

/** A refusal stands under the field that it is about, and otherwise at the foot of the page. */
export const refuse = (text, field) => update({ message: text ? { text, field } : null });
export const tell = (text) => text && update({ message: { text, isNotice: true } });

/** During a job the server answers no questions, and the job draws the plan when it ends. */
export const asked = (action, values) => question(action, values).catch((error) => void (page.waitingJobs || refuse(error.message)));

/** The storey to look at for these stations: the present one if it has any, or else the largest that has. */
export function levelWith(stations, storeys, present) {
  const has = (level) => stations.some((each) => each.level === level);
  const weight = (storey) => (has(storey.level) ? storey.rooms.length : 0);
  return has(present) ? present : storeys.reduce((best, storey) => (weight(storey) > weight(best) ? storey : best)).level;
}

export function accept(state) {
  const [before, isNew] = [view(), state.version !== page.state.version];
  const changes = isNew ? { state, curve: null, radios: null, point: null, lit: null } : { state };
  if (state.view) {
    const { storeys, stations, rooms, title } = state.view;
    if (title !== before?.title || !storeys.some((each) => each.level === page.level)) {
      changes.level = levelWith(stations, storeys);
    }
    changes.station = stations.some((each) => each.id === page.station) ? page.station : null;
    changes.rooms = page.rooms.filter((id) => Object.hasOwn(rooms, id));
  }
  update(changes);
  if (state.refusal) refuse(state.refusal);
  else if (isNew) tell(state.notices.join(" "));
}

async function draw() {
  const [key, { level, map, isStacked, state }] = [sceneKey(), page];
  const scene = await (isStacked ? asked("stack", { pixels: screenSize() }) : asked("storey", { level, shown: map }));
  if (scene && key === sceneKey()) update({ scene: { ...scene, key, level, isStacked, version: state.version, view: state.view }, live: null });
}

/** Changes what is looked at, and fetches its drawing if that is another. */
export function look(changes) {
  update(changes);
  if (!page.waitingJobs && !isDrawn()) draw();
}

/** A job that lasts shows its stage, and can be cancelled. `field` is the control that started it. */
export function job(work, field) {
  if (field) field.isPending = true;
  update({ waitingJobs: page.waitingJobs + 1 });
  return (queue = queue.then(async () => {
    let [isDrawing, isDone, hasFailed] = [false, false, false];
    const timer = setInterval(async () => {
      const { stage } = await ask("progress").catch(() => ({}));
      byId("stage").textContent = `${ownStage?.text ?? (stage || (isDrawing ? "Drawing the plan" : "Working"))} …`;
      byId("busy").hidden = isDone;
    }, 400);
    refuse(null);
    try {
      await work();
    } catch (error) {
      hasFailed = true;
      await ask("state").then(accept, () => {});
      refuse(error.message, field?.name);
    }
    if (field) field.isPending = false;
    isDrawing = true;
    if (view() && !isDrawn()) await draw();
    isDone = byId("busy").hidden = true;
    clearInterval(timer);
    update({ waitingJobs: page.waitingJobs - 1, live: null });
    if (view() && !hasFailed) look();
    return !hasFailed;
  }));
}

export const request = (action, values = {}) => ask(action, { version: page.state.version, ...values });

/** `values` may be a function, for those that depend on the edits still waiting before this one. */
export const edit = (action, values = {}, field = undefined) =>
  job(async () => accept(await request(action, typeof values === "function" ? values() : values)), field);

export async function during(text, work) {
  const controller = new AbortController();
  ownStage = { text, cancel: () => controller.abort() };
  return work(controller.signal).finally(() => (ownStage = null));
}

export const cancel = () => (ownStage ? ownStage.cancel() : ask("cancel").catch(() => {}));
