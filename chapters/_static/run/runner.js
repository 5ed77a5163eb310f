// Runs cells in the page's order, and knows which results still follow from the code above them.
import { CUT_OFF, Kernel } from "./kernel.js";
import { lineOf, note, Outputs } from "./outputs.js";
import { Unavailable } from "./servers.js";

const SHOWN = ["stream", "display_data", "execute_result", "clear_output"];

export class Runner {
  #kernel = null;
  /** The code of the page's first cells, as the kernel has run them. */
  #ran = [];
  /** The cell that is running, with the code that it rests on. */
  running = null;

  /** `cells` are the page's own. `changed` is called whenever a result does. */
  constructor(cells, changed) {
    Object.assign(this, { cells, changed });
  }

  get connected() {
    return this.#kernel?.alive === true;
  }

  async connect(server, signal) {
    this.#ran = [];
    this.#kernel = await Kernel.start(server, signal);
  }

  interrupt() {
    this.#kernel?.interrupt();
  }

  /** Whether `basis` is still the code of `cell`, and of the page's cells that ran before it. */
  holds(cell, basis) {
    return basis?.own === cell.code && basis.above.every((code, at) => code === this.cells[at].code);
  }

  /** Dims what is out of date. Returns whether anything is, and the cell that has failed, if any. */
  review() {
    let [edited, stale, failed] = [false, false, null];
    for (const cell of this.cells) {
      edited ||= cell.edited;
      const state = this.holds(cell, cell.result?.basis) ? cell.result.state : "old";
      // Down to the first edit, what was built is true.
      if (!edited && cell !== this.running?.cell && ["old", "stopped"].includes(state)) cell.showBuilt();
      const outputs = failed !== null || (edited && state === "old");
      const numbers = outputs || state === "error" || (edited && state !== "ok");
      stale = cell.dim(outputs, numbers) || stale;
      if (state === "error") failed ??= cell;
    }
    return { stale, failed };
  }

  /** Runs the cells from `first` up to `end`, after any above that are due. True if all have run. */
  async runPage(first, end, signal) {
    const start = Math.min(first, this.#upToDate());
    if (start >= end) return true;
    this.#ran.length = start;
    for (const { result } of this.cells.slice(start)) if (result) result.basis = null;
    if ((await this.#kernel.call(`go_back(${start})`)).error) return false;
    for (let at = start; at < end; at += 1) {
      // An edit above has made the rest of this run pointless.
      if (signal.aborted || this.#upToDate() < at) return false;
      const { code } = this.cells[at];
      if (!(await this.#execute(this.cells[at], at, signal, `remember(${at + 1})`))) return false;
      this.#ran.push(code);
    }
    return true;
  }

  /** An answer to an exercise starts from the cells above it, so it cannot use the solution. */
  async runAnswer(cell, signal) {
    const above = this.cells.filter((each) => each.place < cell.place).length;
    if (!(await this.runPage(above, above, signal)) || signal.aborted) return;
    await this.#kernel.call(`go_back(${above})`);
    await this.#execute(cell, above, signal);
  }

  /** The scratch cell sees the variables as the last run left them, even if it ended in an error. */
  async runScratch(cell, signal) {
    const reach = this.#ran.length || this.cells.length;
    const helps = this.#ran.length === 0 || !this.review().failed;
    if (helps) await this.runPage(reach, reach, signal);
    const above = this.#upToDate();
    if ((await this.#execute(cell, above, signal)) || signal.aborted || above === this.cells.length) return;
    const hint = `The page has run as far as cell ${above} of ${this.cells.length}: later variables are not set.`;
    cell.output.append(note(hint));
  }

  #upToDate() {
    const changed = this.#ran.findIndex((code, at) => code !== this.cells[at].code);
    return changed < 0 ? this.#ran.length : changed;
  }

  async #execute(cell, above, signal, afterwards) {
    if (signal.aborted) return false;
    const basis = { own: cell.code, above: this.#ran.slice(0, above) };
    // What the cell showed stays until there is something to put in its place.
    let outputs;
    const replaced = () => {
      if (outputs) return outputs;
      cell.result = { basis, state: "running" };
      outputs = new Outputs(cell.output);
      queueMicrotask(this.changed);
      return outputs;
    };
    const show = (type, content) => SHOWN.includes(type) && replaced().add(type, content);
    this.running = { cell, basis };
    cell.box.setAttribute("aria-busy", "true");
    this.changed();
    let state = "stopped";
    try {
      let { error } = await this.#kernel.run(basis.own, show);
      let numbers = [];
      if (!error && cell.parameters) ({ error } = await this.#kernel.call("check_parameters()"));
      if (!error && afterwards) {
        const expressions = cell.numbers.map((each) => each.expression);
        ({ error, numbers = [] } = await this.#kernel.call(afterwards, expressions));
      }
      if (error && signal.aborted) return false;
      // A server that is closing interrupts its kernels first. That is no fault of the cell's.
      if (error?.ename === "KeyboardInterrupt") throw new Unavailable(CUT_OFF);
      state = error ? "error" : "ok";
      if (error) replaced().error(error);
      cell.markLine(error && cell.code === basis.own ? lineOf(error) : undefined);
      numbers.forEach((number, at) => cell.numbers[at].show(number.text));
      const missing = numbers.find((number) => number.error)?.error;
      if (missing) replaced().error({ ...missing, traceback: [] }, "The text below needs what this cell no longer gives. ");
      return !error;
    } finally {
      replaced();
      if (state === "stopped") cell.output.append(note("Stopped before its end."));
      cell.result.state = state;
      cell.box.removeAttribute("aria-busy");
      this.running = null;
      this.changed();
    }
  }
}
