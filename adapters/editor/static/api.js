// Requests to the server. A refusal is thrown with the server's own words.
const UNREACHABLE = "The editor's server does not answer. If you ended it, start it again with bim-bspo open.";

async function send(path, options) {
  const response = await fetch(path, options).catch((error) => {
    throw new Error(error.name === "AbortError" ? "Cancelled. Nothing was changed." : UNREACHABLE);
  });
  if (response.headers.has("X-Name")) return { name: decodeURIComponent(response.headers.get("X-Name")), blob: await response.blob() };
  const answer = await response.json().catch(() => ({ error: UNREACHABLE }));
  if (answer.error) throw new Error(answer.error);
  return answer;
}

export const ask = (action, values = {}) => send(`api/${action}`, { method: "POST", body: JSON.stringify(values) });

export const upload = (file, signal) => send(`upload?name=${encodeURIComponent(file.name)}`, { method: "PUT", body: file, signal });
