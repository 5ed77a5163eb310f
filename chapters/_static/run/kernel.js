// One kernel on a Jupyter server, through JupyterLab's own client.
import { Unavailable } from "./servers.js";

// What the page calls between its cells. It is imported each time, so that it takes no name.
const SESSION = '__import__("importlib").import_module("creditbook.publishing.serving.session")';
// Seconds that an interrupted kernel is given to stop, before it is ended.
const PATIENCE = 3;

/** The kernel has gone, and its variables with it. */
class Lost extends Unavailable {}

export const CUT_OFF =
  "The connection to Python was lost: its server may have stopped. Your edits are kept. Try again.";
const NO_CLIENT =
  "Jupyter's client could not be loaded. If this is your own copy of the book, build it again " +
  "with a connection to the internet.";

async function client() {
  const name = "@jupyterlab/services";
  if (window[name]) return window[name];
  const script = document.createElement("script");
  script.src = new URL(`${name}/dist/dist/index.js`, import.meta.url);
  await new Promise((resolve, reject) => {
    script.onload = resolve;
    script.onerror = () => reject(new Unavailable(NO_CLIENT));
    document.head.append(script);
  });
  return window[name];
}

export class Kernel {
  alive = true;
  #server;
  #connection;
  #lost = Promise.withResolvers();
  #pending = null;

  static async start(server, signal) {
    const { ServerConnection, KernelAPI, KernelConnection } = await client();
    const serverSettings = ServerConnection.makeSettings({ ...server, appendToken: true });
    const model = await KernelAPI.startNew({}, serverSettings).catch((error) => {
      throw new Unavailable(`The server could not start Python (${error.message}).`);
    });
    const kernel = new Kernel(server, new KernelConnection({ model, serverSettings, handleComms: false }));
    const abandon = () => kernel.end();
    signal.addEventListener("abort", abandon);
    if (signal.aborted) abandon();
    const { error } = await kernel.call("remember(0)");
    signal.removeEventListener("abort", abandon);
    if (!error) return kernel;
    kernel.end();
    throw new Unavailable(`The server's Python does not have this edition of the book (${error.evalue}).`);
  }

  constructor(server, connection) {
    this.#server = server;
    this.#connection = connection;
    this.#lost.promise.catch(() => {});
    // The client would go on trying for minutes, and what was sent meanwhile would be missing.
    const cut = () => this.end(CUT_OFF);
    connection.connectionStatusChanged.connect((_, status) => status === "connected" || cut());
    connection.statusChanged.connect((_, status) => {
      if (!["restarting", "autorestarting", "dead"].includes(status)) return;
      this.end("Python ended in the middle of a cell, perhaps for lack of memory. Your edits are kept.");
    });
    // A socket that never opens changes no status.
    const opening = setTimeout(cut, 90_000);
    connection.info.then(() => clearTimeout(opening), () => {});
    addEventListener("pagehide", () => this.end(), { once: true });
  }

  /** Runs a cell. `show` gets each output's type and content. Resolves to `{error}`, if any. */
  run(code, show) {
    return this.#execute({ code, store_history: true }, show);
  }

  /** Calls a function of the session, then computes `expressions`: each gives `{text}` or `{error}`. */
  async call(call, expressions = [], show = undefined) {
    const asked = expressions.map((each, at) => [at, `${SESSION}.number(${JSON.stringify(each)})`]);
    const request = { code: `${SESSION}.${call}`, silent: true, user_expressions: Object.fromEntries(asked) };
    const { error, answers } = await this.#execute(request, show);
    if (error) return { error };
    const numbers = asked.map(([at]) => answers[at]);
    return { numbers: numbers.map((each) => each.data?.["application/json"] ?? { error: each }) };
  }

  /** Interrupts what is running. Code that takes no notice is ended, with its kernel. */
  interrupt() {
    const interrupted = this.#pending;
    if (!interrupted) return;
    this.#connection.interrupt().catch(() => {});
    setTimeout(() => this.#pending === interrupted && this.end(), 1000 * PATIENCE);
  }

  end(why = "Python was ended. Your edits are kept.") {
    if (!this.alive) return;
    this.alive = false;
    this.#lost.reject(new Lost(why));
    const { baseUrl, token } = this.#server;
    // Unlike the client's own request, this one outlives a tab that is closing.
    const request = { method: "DELETE", headers: { Authorization: `token ${token}` }, keepalive: true };
    fetch(`${baseUrl}api/kernels/${this.#connection.id}`, request).catch(() => {});
    // Not at once: the client may be in the middle of the signal that has led here.
    setTimeout(() => this.#connection.dispose());
  }

  async #execute(request, show) {
    if (!this.alive) return this.#lost.promise;
    const future = this.#connection.requestExecute({ ...request, allow_stdin: false, stop_on_error: false });
    future.onIOPub = ({ header, content }) => show?.(header.msg_type, content);
    this.#pending = future;
    try {
      const { content } = await Promise.race([this.#lost.promise, future.done]);
      return content.status === "ok" ? { answers: content.user_expressions } : { error: content };
    } finally {
      this.#pending = null;
    }
  }
}
