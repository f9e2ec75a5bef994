// Requests to the server. A refusal is thrown with the server's own words.
const UNREACHABLE = "The editor's server does not answer. If you ended it, start it again with bim-bspo open.";

async function send(path, options) {
  const response = await fetch(path, options).catch((error) => {
    throw new Error(error.name === "AbortError" ? "Cancelled. Nothing was changed." : UNREACHABLE);
  });
  if (response.headers.has("X-Name")) {
    const [name, warnings] = ["X-Name", "X-Warnings"].map((key) => decodeURIComponent(response.headers.get(key) ?? ""));
    return { name, warnings, blob: await response.blob() };
  }
  const answer = await response.json().catch(() => ({ error: UNREACHABLE }));
  if (answer.error) throw new Error(answer.error);
  return answer;
}

export const ask = (action, values = {}) => send(`api/${action}`, { method: "POST", body: JSON.stringify(values) });

let questions = Promise.resolve();
const latest = {};

/** One at a time, so that a connection is always free to cancel. One that a later one has overtaken gives null. */
export function question(action, values) {
  latest[action] = values;
  const answer = questions.then(() => (latest[action] === values ? ask(action, values) : null));
  questions = answer.catch(() => {});
  return answer;
}

export const upload = (file, signal) => send(`upload?name=${encodeURIComponent(file.name)}`, { method: "PUT", body: file, signal });
