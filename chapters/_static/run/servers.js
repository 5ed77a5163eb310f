// Finds a Jupyter server: that of `creditbook serve`, or else one that Binder starts.

/** There is no kernel to be had. The message says why, to the reader. */
export class Unavailable extends Error {}

const SERVE = "run `creditbook serve` or `make serve`, and open the address that it prints";
const PHASES = {
  waiting: "Waiting for Binder…",
  fetching: "Binder is fetching the book…",
  building: "Binder is installing the book. After a new edition this takes several minutes…",
  pushing: "Binder is saving what it has installed…",
  built: "Binder is starting Python…",
  launching: "Binder is starting Python…",
};

/** Resolves to `{baseUrl, token}`. `waiting` is told of each step that takes a while. */
export async function findServer(signal, waiting) {
  const { local, binder } = await fetch(new URL("kernel.json", import.meta.url), { signal, cache: "no-store" })
    .then((answer) => answer.json())
    .catch(() => {
      throw new Unavailable(`The book's server does not answer. If it is your own, ${SERVE}.`);
    });
  if (local) return ownServer(new URL(local, location.href).href, signal);
  if (binder) return binderServer(binder, signal, waiting);
  throw new Unavailable(`This copy of the book has no Python behind it. In the book's folder, ${SERVE}.`);
}

const admits = ({ baseUrl, token }, signal) =>
  fetch(`${baseUrl}api/kernels`, { headers: { Authorization: `token ${token}` }, signal, cache: "no-store" })
    .then((answer) => answer.ok, () => false);

async function ownServer(baseUrl, signal) {
  // The address that the command prints has put it there.
  const server = { baseUrl, token: localStorage.getItem("creditbook.token") };
  if (server.token && (await admits(server, signal))) return server;
  throw new Unavailable(
    "This browser may not run code yet. Open the whole address that `creditbook serve` printed " +
      "when it last started, with its token, and come back to this page.",
  );
}

// One server does for all the pages that a tab goes through, for as long as Binder keeps it.
async function binderServer(address, signal, waiting) {
  const key = `creditbook.binder.${address}`;
  const kept = JSON.parse(sessionStorage.getItem(key));
  waiting("Asking Binder, a free public service, for Python. Your code will run there…");
  if (kept && (await admits(kept, signal))) return kept;
  const server = await launch(address, signal, waiting);
  sessionStorage.setItem(key, JSON.stringify(server));
  return server;
}

function launch(address, signal, waiting) {
  signal.throwIfAborted();
  const events = new EventSource(address);
  return new Promise((resolve, reject) => {
    const fail = (why) => reject(new Unavailable(`${why} Try again in a few minutes.`));
    signal.addEventListener("abort", () => reject(signal.reason));
    events.onerror = () => fail("Binder, which runs this site's pages, could not be reached.");
    events.onmessage = ({ data }) => {
      const { phase, message = "", url, token } = JSON.parse(data);
      const said = message.trim().replaceAll("`", "'").slice(0, 300);
      if (phase === "ready") resolve({ baseUrl: url.replace(/\/?$/, "/"), token });
      else if (phase === "failed") fail(`Binder could not start Python. It says: “${said}”`);
      else if (phase in PHASES) waiting(PHASES[phase]);
    };
    // Left open, the stream would connect again, and ask for another server.
  }).finally(() => events.close());
}
