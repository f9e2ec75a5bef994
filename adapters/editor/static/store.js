// What the page is showing. The plan and its history are the server's, and arrive as `state`.
export const page = {
  state: { version: 0, view: null },
  waitingJobs: 0,
  message: null, // { text, field, isNotice }
  step: "check",
  level: null,
  map: "signal",
  isStacked: false,
  scene: null, // what is drawn, with the version, level and map that it is of
  live: null, // what a drag has changed in it
  lit: null, // { key, marks, title, text, back }: the check or the type that is lit, with its outline on each level
  isAdding: false,
  station: null,
  rooms: [],
  point: null, // the link from where a room was clicked
  curve: null,
  radios: null,
  region: null,
  filter: "",
};

const listeners = [];
export const onUpdate = (listener) => listeners.push(listener);

export function update(changes = {}) {
  Object.assign(page, changes);
  for (const listener of listeners) listener();
}

export const view = () => page.state.view;
export const stationOf = (id) => view().stations.find((each) => each.id === id);
export const storeyOf = (level) => view().storeys.find((each) => each.level === level);

export const sceneKey = () => [page.state.version, page.level, page.map, page.isStacked].join(" ");
export const isDrawn = () => page.scene?.key === sceneKey();
/** Only then does a point of the drawing mean what the user sees. */
export const isCurrent = () => isDrawn() && !page.waitingJobs;
