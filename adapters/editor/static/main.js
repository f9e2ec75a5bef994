// Holds the page's state, and turns what the user does into requests. The server holds the plan and its history.
import { ask, question, upload } from "./api.js";
import { button, byId, element } from "./dom.js";
import * as drawing from "./drawing.js";
import * as panels from "./panels.js";

const NUDGE_M = 0.25;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

let state = { version: 0, view: null };
let level = null;
let drawn = {}; // the version and the level that the drawing shows
let waitingJobs = 0;
let selected = null;
let markedCheck = 0;
let jobs = Promise.resolve();
let uploading = null;
let wanted = null; // where the station that is being dragged should be shown next
let isFollowing = false;

const stationOf = (id) => state.view.stations.find((each) => each.id === id);

const isDrawn = () => drawn.version === state.version && drawn.level === level;
const isCurrent = () => isDrawn() && !waitingJobs;

function markCurrent() {
  drawing.markStale(!isCurrent());
  document.body.dataset.shown = isCurrent() ? `${drawn.version} ${drawn.level}` : "";
}

/** The message stands under the form's field that it is about, and otherwise at the foot of the page. */
function refuse(message, field) {
  (field?.parentElement ?? document.body).append(byId("refusal"));
  byId("refusal").hidden = !message;
  byId("refusal").firstElementChild.textContent = message ?? "";
}

function show(next) {
  const isAnother = next.view?.title !== state.view?.title;
  const isNew = next.version !== state.version;
  if (isNew) byId("curve").replaceChildren();
  const { view } = (state = next);
  byId("welcome").hidden = Boolean(view);
  byId("editor").hidden = !view;
  if (state.refusal) refuse(state.refusal);
  else if (isNew && state.notices.length) refuse(state.notices.join(" "));
  if (!view) return;
  if (isAnother || !view.storeys.some((each) => each.level === level)) {
    level = (view.storeys.find((storey) => view.stations.some((each) => each.level === storey.level)) ?? view.storeys[0]).level;
    drawing.zoomBy(0);
  }
  byId("undo").disabled = !state.can_undo;
  byId("redo").disabled = !state.can_redo;
  panels.showSummary(view, (index) => {
    const { levels } = view.checks[(markedCheck = index)];
    chooseLevel(levels.includes(level) ? level : levels[0], true);
  });
  panels.showForm(view, edit);
  showStoreys();
}

function showStoreys() {
  byId("storeys").replaceChildren(...state.view.storeys.map((storey) => {
    const count = state.view.stations.filter((each) => each.level === storey.level).length;
    return button(`${storey.name} (${count})`, () => chooseLevel(storey.level), { ariaPressed: String(storey.level === level) });
  }));
}

/** During a job the server answers no questions, and the job draws the level when it ends. */
function chooseLevel(chosen, marksCheck = false) {
  level = chosen;
  showStoreys();
  markCurrent();
  if (!waitingJobs) draw(marksCheck).then(markCurrent);
}

async function draw(marksCheck = false) {
  const [{ view, version }, asked] = [state, level];
  const storey = await question("storey", { level }).catch((error) => waitingJobs > 0 || refuse(error.message));
  if (!storey?.svg || level !== asked || version !== state.version) return;
  drawing.showStorey(storey, view.size);
  drawing.showStations(view.stations.filter((each) => each.level === level), selected);
  select(stationOf(selected)?.level === level ? selected : null);
  if (marksCheck) drawing.showMarked(storey.checks[markedCheck]);
  drawn = { version, level };
}

function select(id) {
  selected = id;
  drawing.markSelected(id);
  drawing.showPoint();
  drawing.showMarked();
  if (id) panels.showStation(stationOf(id), edit);
  else panels.showHint();
}

/** Runs one job after another. A job that lasts shows its stage, and can be cancelled. */
function job(work, field) {
  waitingJobs += 1;
  markCurrent();
  jobs = jobs.then(async () => {
    let [isDone, hasFailed] = [false, false];
    const timer = setInterval(async () => {
      const { stage } = await ask("progress").catch(() => ({}));
      byId("stage").textContent = `${uploading ? "Copying the files" : stage || "Working"} …`;
      byId("busy").hidden = isDone;
    }, 400);
    refuse(null);
    try {
      await work();
    } catch (error) {
      byId("stage").textContent = "";
      refuse(error.message, field);
      hasFailed = true;
      await ask("state").then(show, () => {});
    }
    // A failed drag leaves its marker astray, so the plan is then drawn again too.
    if (state.view && (hasFailed || !isDrawn())) await draw();
    isDone = byId("busy").hidden = true;
    clearInterval(timer);
    waitingJobs -= 1;
    markCurrent();
    if (state.view && !waitingJobs && !isDrawn() && !hasFailed) chooseLevel(level);
  });
}

/** `values` may be a function, for those that depend on the edits still waiting before this one. */
function edit(action, values = {}, field = undefined) {
  job(async () => show(await ask(action, { version: state.version, ...(typeof values === "function" ? values() : values) })), field);
}

function openFiles(files, action) {
  if (!files.length) return;
  job(async () => {
    uploading = new AbortController();
    const stored = await Promise.all(files.map((file) => upload(file, uploading.signal))).finally(() => (uploading = null));
    show(await ask(action, { version: state.version, keys: stored.map((each) => each.key) }));
  });
}

function download(kind) {
  byId("downloads").open = false;
  job(async () => {
    const { name, blob, warnings } = await ask("download", { version: state.version, kind });
    const href = URL.createObjectURL(blob);
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    state.has_unsaved = false;
    refuse(warnings);
  });
}

/** Asks only for the latest position, so that the picture never lags behind the pointer. */
async function follow(station, at) {
  wanted = at;
  if (isFollowing) return;
  isFollowing = true;
  for (let asked = null; wanted && wanted !== asked; ) {
    const answer = await question("drag", { station, level, at: (asked = wanted) }).catch(() => null);
    if (answer && wanted && isCurrent()) {
      drawing.moveStation(station, answer.at);
      drawing.showSignal(answer);
    }
  }
  isFollowing = false;
}

/** A point of the drawing means something only in the version and on the level that were drawn. */
function moveOnDrawing(station, at, seen) {
  edit("move", () => {
    if (seen.version !== state.version) throw new Error("The plan changed before that step arrived, so it was left out. Try again.");
    return { station, level: seen.level, at };
  });
}

function setAdding(isAdding) {
  byId("add").ariaPressed = String(isAdding);
  byId("drawing").classList.toggle("adding", isAdding);
}

async function clickPlan(at) {
  if (byId("add").ariaPressed === "true") {
    setAdding(false);
    return moveOnDrawing(null, at, drawn);
  }
  select(null);
  const point = await question("point", { level, at }).catch((error) => waitingJobs > 0 || refuse(error.message));
  if (!point?.room || !isCurrent()) return;
  drawing.showPoint(point);
  panels.showLink(point, edit);
  byId("details").scrollIntoView({ block: "nearest" });
}

function pressKey(event) {
  if (!state.view || event.target.matches("input, select")) return;
  const [key, station, levels] = [event.key.toLowerCase(), selected, state.view.storeys.map((each) => each.level)];
  const step = (event.shiftKey ? 4 : 1) * NUDGE_M * state.view.per_metre;
  const nudged = () => stationOf(station).at.map((value, axis) => value + step * ARROWS[event.key][axis]);
  if (event.ctrlKey || event.metaKey) {
    if (key !== "z" && key !== "y") return;
    edit(key === "y" || event.shiftKey ? "redo" : "undo");
  } else if (station && event.key in ARROWS) edit("move", () => ({ station, level: stationOf(station).level, at: nudged() }));
  else if (station && (key === "delete" || key === "backspace")) edit("delete", { station });
  else if (station && key === "p") edit("pin", () => ({ station, is_pinned: !stationOf(station).is_pinned }));
  else if (key === "a") setAdding(true);
  else if (key === "enter" && byId("add").ariaPressed === "true" && isCurrent()) clickPlan(state.view.size.map((length) => length / 2));
  else if (key === "escape") [setAdding(false), select(null), refuse(null)];
  else if (key === "pageup" || key === "pagedown") chooseLevel(levels[levels.indexOf(level) + (key === "pageup" ? 1 : -1)] ?? level);
  else return;
  event.preventDefault();
}

drawing.listen({
  select,
  click: clickPlan,
  drag: follow,
  drawn: () => drawn,
  drop(station, at, seen) {
    wanted = null;
    moveOnDrawing(station, at, seen);
  },
});
for (const action of ["undo", "redo", "plan", "sample"]) byId(action).onclick = () => edit(action);
byId("in-full").onclick = byId("findings").onclick = () => {
  byId("in-full").ariaPressed = String(byId("findings").classList.toggle("in-full"));
};
byId("add").onclick = () => setAdding(byId("add").ariaPressed !== "true");
byId("compare").onclick = () => job(async () => panels.showCurve(await ask("curve", { version: state.version }), edit));
byId("cancel").onclick = () => (uploading ? uploading.abort() : ask("cancel").catch(() => {}));
byId("refusal").lastElementChild.onclick = () => refuse(null);
byId("files").onchange = ({ target }) => {
  openFiles([...target.files], target.dataset.action ?? "open");
  target.value = "";
};
addEventListener("click", ({ target: { dataset = {} } }) => {
  if (dataset.download) download(dataset.download);
  if (dataset.zoom) drawing.zoomBy(Number(dataset.zoom));
  if (dataset.choose) {
    byId("files").dataset.action = dataset.choose;
    byId("files").click();
  }
});
addEventListener("input", ({ target }) => (target.dataset.isTyping = "yes"));
addEventListener("change", ({ target }) => delete target.dataset.isTyping);
addEventListener("keydown", pressKey);
for (const name of ["dragover", "dragleave", "drop"]) {
  addEventListener(name, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", name === "dragover");
    if (name === "drop") openFiles([...event.dataTransfer.files], "open");
  });
}
addEventListener("beforeunload", (event) => state.has_unsaved && event.preventDefault());

setInterval(() => ask("progress").catch(() => {}), 60_000); // an editor without a terminal ends when no page calls

// A job may be running already: the model that the command line named, or one from before a reload.
job(async () => {
  while ((await ask("progress")).is_busy) await new Promise((resume) => setTimeout(resume, 200));
  show(await ask("state"));
});
