// The page once it is live: its cells, the bar above them, and the queue of what is to be run.
import { Cell, ProseNumber } from "./cell.js";
import { button, element } from "./outputs.js";
import { Runner } from "./runner.js";
import { findServer, Unavailable } from "./servers.js";

const { edits, runtime, unfold } = window.creditbook;

export class Page {
  #opening = null;
  #queue = [];
  /** The AbortController of the run under way. */
  #job = null;
  /** Stands in the bar, until the next edit or run, in place of what the results would say. */
  #news = null;

  /** `refuse` says in `bar` why there is no kernel. */
  constructor(bar, refuse) {
    Object.assign(this, { bar, refuse });
    this.status = bar.querySelector(".cb-run-status");
  }

  /** Makes the cells editable, with the reader's edits in them. Nothing is run. */
  open() {
    return (this.#opening ??= this.#open());
  }

  runAll() {
    this.#ask(this, (signal) => this.runner.runPage(0, this.cells.length, signal));
  }

  run(cell) {
    const at = this.cells.indexOf(cell);
    this.#ask(cell, (signal) => {
      if (at >= 0) return this.runner.runPage(at, at + 1, signal);
      return cell === this.scratch ? this.runner.runScratch(cell, signal) : this.runner.runAnswer(cell, signal);
    });
  }

  edited() {
    if (!this.#job) this.#news = null;
    this.#review();
  }

  async #open() {
    const editor = runtime?.editor && (await import("../practice/editor.js").catch(() => null));
    this.cells = this.#pageCells();
    this.runner = new Runner(this.cells, () => this.#review());
    this.own = [...this.#answerCells(), this.#extendBar()];
    for (const cell of [...this.cells, ...this.own]) cell.makeEditable(editor?.richEditor);
    this.#showLeftovers();
    edits.onChange(() => {
      [...this.cells, ...this.own].forEach((cell) => cell.reload());
      this.#showLeftovers();
      this.#review();
    });
    this.#review();
  }

  #pageCells() {
    const { cells: listed } = JSON.parse(document.getElementById("cb-cells").textContent);
    const boxes = document.querySelectorAll("article div.cell");
    const cells = [];
    listed.forEach((about, at) => {
      const label = about?.parameters ? "the inputs" : `cell ${cells.length + 1}`;
      if (about) cells.push(new Cell(boxes[at], { ...about, label }, this));
    });
    for (const span of document.querySelectorAll("article [data-eval]")) {
      cells.findLast((cell) => cell.place < Number(span.dataset.place))?.numbers.push(new ProseNumber(span));
    }
    return cells;
  }

  /** An empty cell under each closing exercise. */
  #answerCells() {
    return [...document.querySelectorAll("article div.exercise[id]")].map((exercise) => {
      const above = this.cells.findLast(
        ({ box }) => box.compareDocumentPosition(exercise) & Node.DOCUMENT_POSITION_FOLLOWING);
      const name = exercise.querySelector(".caption-number")?.textContent.trim() || "the exercise";
      const box = element("div", { className: "cell cb-own" });
      exercise.after(element("p", { className: "cb-own-title" }, `Your answer to ${name}`), box);
      const about = { id: `answer-${exercise.id}`, code: "", label: `your answer to ${name}` };
      return new Cell(box, { ...about, place: (above?.place ?? -1) + 0.5 }, this);
    });
  }

  /** Adds the controls of a live page. Returns the scratch cell, which unfolds from the bar. */
  #extendBar() {
    const box = element("div", { className: "cell cb-own cb-scratch", hidden: true });
    const toggle = button("scratch", "Scratch cell", () => {
      box.hidden = !box.hidden;
      toggle.setAttribute("aria-expanded", !box.hidden);
      box.querySelector(".cm-content, textarea").focus({ preventScroll: true });
    });
    toggle.setAttribute("aria-expanded", false);
    this.stopButton = button("stop", "Stop", () => this.#stop());
    this.resetButton = button("reset", "", () => this.#resetOrUndo());
    this.progress = element("progress", { max: this.cells.length, ariaLabel: "Cells run" });
    const inputs = this.cells.find((cell) => cell.parameters);
    const jump = inputs ? [button("inputs", "Inputs", () => goTo(inputs))] : [];
    this.status.before(this.stopButton, ...jump, toggle, this.resetButton);
    this.bar.append(this.progress, box);
    this.bar.classList.add("cb-live");
    const root = document.documentElement.classList;
    const follow = () => root.toggle("cb-in-bar", this.bar.contains(document.activeElement));
    root.add("cb-under-bar");
    ["focusin", "focusout"].forEach((type) => this.bar.addEventListener(type, follow));
    follow();
    this.leftovers = element("details", { className: "cb-leftovers", open: true });
    this.bar.after(this.leftovers);
    this.scratch = new Cell(box, { id: "scratch", code: "", label: "the scratch cell" }, this);
    return this.scratch;
  }

  /** An edit whose cell a later edition has changed goes into no other cell. It is shown instead. */
  #showLeftovers() {
    const known = new Set([...this.cells, ...this.own].map((cell) => cell.id));
    const ids = edits.editedIds().filter((id) => !known.has(id)).sort();
    // Drawn again, the list would lose a selection that the reader is about to copy.
    if (this.leftovers.dataset.ids === ids.join()) return;
    this.leftovers.dataset.ids = ids.join();
    const parts = ids.map((id) => {
      const discard = button("discard", "Discard", () => {
        if (!confirm("Erase this edit from this browser?")) return;
        edits.write(id, {});
        this.#showLeftovers();
        this.bar.querySelector("button").focus();
      });
      return element("div", {}, element("pre", { tabIndex: 0 }, edits.read(id).code), discard);
    });
    const said =
      "The book has changed the cell that you wrote this in, or an import has taken its place. " +
      "Copy what you still need.";
    this.leftovers.hidden = parts.length === 0;
    this.leftovers.replaceChildren(
      element("summary", {}, "Your earlier edits"), element("p", {}, said), ...parts);
  }

  #resetOrUndo() {
    if (this.cells.some((cell) => cell.edited)) {
      this.#stop();
      const now = Date.now();
      return this.cells.forEach((cell) => cell.reset(now));
    }
    const last = Math.max(...this.cells.map((cell) => cell.resetAt ?? -1));
    this.cells.filter((cell) => cell.resetAt === last).forEach((cell) => cell.undo());
  }

  #stop() {
    this.#queue = [];
    this.#abort();
  }

  #abort() {
    if (!this.#job || this.#job.signal.aborted) return;
    this.#job.abort();
    this.runner?.interrupt();
    this.#review();
  }

  #ask(what, run) {
    if (!this.#queue.some((each) => each.what === what)) this.#queue.push({ what, run });
    // A loop that has since been mended must not keep its own remedy waiting.
    const running = this.runner?.running;
    if (running && !this.runner.holds(running.cell, running.basis)) this.#abort();
    if (!this.#job) this.#work();
  }

  async #work() {
    let refusal;
    while (this.#queue.length) {
      const { signal } = (this.#job = new AbortController());
      this.#news = null;
      this.#review();
      try {
        if (!this.runner?.connected) await this.#connect(signal);
        this.#news = null;
        // Only now, so that a second click during the wait has not asked for a second run.
        if (!signal.aborted) await this.#queue.shift().run(signal);
      } catch (error) {
        if (!signal.aborted) {
          this.#queue = [];
          refusal = error instanceof Unavailable ? error.message : `The page could not be run (${error.message}).`;
        }
      }
      this.#news = signal.aborted ? "Stopped." : null;
    }
    this.#job = null;
    if (refusal) this.#news = Unavailable;
    this.#review();
    if (refusal) this.refuse(refusal);
  }

  async #connect(signal) {
    const waiting = (text) => {
      this.#news = text;
      if (!this.own) this.status.replaceChildren(text);
      // A reader can edit during Binder's minutes.
      this.open().then(() => this.#review());
    };
    const server = await findServer(signal, waiting);
    waiting("Starting Python…");
    await this.open();
    await this.runner.connect(server, signal);
  }

  #review() {
    if (this.#job) this.bar.dataset.state = "running";
    if (!this.own) return;
    const { stale, failed } = this.runner.review();
    for (const cell of this.own) cell.dim(!this.runner.holds(cell, cell.result?.basis), false);

    const [busy, edited] = [this.#job !== null, this.cells.some((cell) => cell.edited)];
    if (!busy && document.activeElement === this.stopButton) {
      this.bar.querySelector("button").focus({ preventScroll: true });
    }
    this.stopButton.hidden = this.progress.hidden = !busy;
    const at = this.cells.indexOf(this.runner.running?.cell);
    if (at >= 0 || !busy) this.progress.value = Math.max(at, 0);
    this.resetButton.hidden = !edited && this.cells.every((cell) => cell.resetAt === undefined);
    this.resetButton.textContent = edited ? "Reset page" : "Undo reset";

    if (this.#news === Unavailable) return;
    const state = busy ? "running" : failed ? "error" : stale ? "stale" : "current";
    const sentences = {
      running: this.#job?.signal.aborted ? "Stopping…" : "Running…",
      error: `The run ended at an error in ${failed?.label}. `,
      stale: "What is dimmed is out of date, until you run the page.",
      current: edited ? "Up to date, with your edits." : "Up to date. You can change any cell.",
    };
    const unsaved = [...this.cells, ...this.own].some((cell) => cell.unsaved);
    const text = [
      this.#news,
      busy && this.#news ? "" : sentences[state],
      unsaved && "This browser is not keeping your edits: copy them before you leave.",
    ].filter(Boolean).join(" ");
    this.bar.dataset.state = state;
    // A screen reader would repeat the same words at each key.
    if (this.status.firstChild?.textContent === text) return;
    this.status.replaceChildren(text, ...(state === "error" ? [button("error", "Show it", () => goTo(failed))] : []));
  }
}

function goTo(cell) {
  unfold(cell.box);
  cell.unfoldCode();
  cell.box.querySelector(".cm-content, textarea").focus({ preventScroll: true });
  (cell.box.querySelector(".cb-run-error") ?? cell.box).scrollIntoView({ block: "center", behavior: "instant" });
}
