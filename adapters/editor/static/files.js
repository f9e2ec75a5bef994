// Files in and out. What a dropped file is for is told by its ending.
import { goTo } from "./actions.js";
import { upload } from "./api.js";
import { byId, element } from "./dom.js";
import { accept, during, job, request, tell } from "./jobs.js";
import { page, update, view } from "./store.js";

const MODELS = ".ifc,.ifczip,.zip,.geojson,.json";
const ENDINGS = { open: MODELS, link: MODELS, load: ".toml", readings: ".csv,.tsv,.txt" };

const isFor = (action, file) => ENDINGS[action].split(",").some((ending) => file.name.toLowerCase().endsWith(ending));

async function send(action, files, settings = []) {
  if (!view() && action !== "open") throw new Error(`Open the model first, and then drop ${files[0].name}.`);
  const stored = await during("Copying the files", (signal) => Promise.all([...files, ...settings].map((file) => upload(file, signal))));
  const keys = stored.map((each) => each.key);
  accept(await request(action, { keys: keys.slice(0, files.length), settings: keys.slice(files.length) }));
  if (action === "readings") {
    update({ map: "chance", station: null, rooms: [] }); // the signal map stays a prediction
    goTo("readings");
  }
}

export function drop(files) {
  const [settings, readings] = ["load", "readings"].map((action) => files.filter((file) => isFor(action, file)));
  const models = files.filter((file) => !settings.includes(file) && !readings.includes(file));
  job(async () => {
    const sheet = files.find((file) => /\.(xlsx?|ods|numbers)$/i.test(file.name));
    if (sheet) throw new Error(`${sheet.name} is a spreadsheet. Save it as CSV, and drop that.`);
    if (readings.length > 1) throw new Error("Only one file of readings can be in use. Put their rows into one.");
    if (models.length) await send("open", models, settings); // a model may need them to be read at all
    else for (const file of settings) await send("load", [file]);
    if (readings.length) await send("readings", readings);
  });
}

export function choose(action) {
  const input = Object.assign(byId("files"), { accept: ENDINGS[action], multiple: ENDINGS[action] === MODELS, value: "" });
  input.onchange = () => {
    const files = [...input.files];
    if (files.length) job(() => send(action, files));
  };
  input.click();
}

export function download(kind) {
  job(async () => {
    const { name, blob, warnings } = await request("download", { kind });
    const href = URL.createObjectURL(blob);
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    page.state.has_unsaved = false;
    tell(warnings);
  });
}
