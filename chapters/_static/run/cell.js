// One editable cell: its code, its outputs, and the numbers of the prose that follows it.
import { button, element, unbroken } from "./outputs.js";

const { edits } = window.creditbook;
const SENTENCE = "p, li, td, th, dd, dt, figcaption, h1, h2, h3, h4";

/** A number of the prose. Whatever the kernel gives for it is shown as text. */
export class ProseNumber {
  constructor(span) {
    this.span = span;
    this.expression = decodeURIComponent(span.dataset.eval);
    this.built = [...span.childNodes];
    this.warning = element("span", { className: "visually-hidden cb-stale-word" }, " (out of date)");
  }

  /** `text` is undefined where the expression has failed. */
  show(text) {
    this.failed = text === undefined;
    // The build curls an apostrophe too.
    if (!this.failed) this.span.replaceChildren(...unbroken(text.replace(/(?<=\w)'/g, "’")));
  }

  showBuilt() {
    this.failed = false;
    this.span.replaceChildren(...this.built);
  }

  dim(outdated) {
    const stale = outdated || this.failed === true;
    if (stale === this.warning.isConnected) return;
    if (stale) this.span.after(this.warning);
    else this.warning.remove();
    this.span.classList.toggle("cb-stale-number", stale);
    const sentence = this.span.closest(SENTENCE);
    sentence?.classList.toggle("cb-stale", sentence.querySelector(".cb-stale-number") !== null);
  }
}

export class Cell {
  numbers = [];
  /** Null while the cell shows what was built. `basis` is the code that gave what it shows now. */
  result = null;
  #editor;
  #item;

  /** `box` is the cell's element. `page` hears of its edits, and runs it. */
  constructor(box, { id, code, label, place, parameters }, page) {
    Object.assign(this, { box, id, original: code, label, place, parameters, page });
    this.#item = edits.read(id);
    this.output = box.querySelector(":scope > .cell_output") ?? box.appendChild(
      element("div", { className: "cell_output docutils container" }));
    this.built = [...this.output.childNodes];
    this.tag = element("p", { className: "cb-stale-tag", hidden: true }, "Out of date");
    this.output.before(this.tag);
  }

  get code() {
    return this.#item.code ?? this.original;
  }

  get edited() {
    return this.code !== this.original;
  }

  /** When the cell was reset, if that can still be undone. */
  get resetAt() {
    return this.#item.undo === undefined ? undefined : Number(this.#item.at) || 0;
  }

  /** Puts an editor in place of the code. Without `richEditor`, it is a plain text box. */
  makeEditable(richEditor) {
    const area = element("textarea", { value: this.code, spellcheck: false, autocapitalize: "off" });
    area.setAttribute("aria-label", `Code of ${this.label}`);
    const actions = { run: () => this.page.run(this), check: () => this.page.runAll() };
    const run = Object.assign(button("cell", "Run cell", actions.run), { title: "Shift+Enter" });
    run.setAttribute("aria-label", `Run cell: ${this.label}`);
    this.resetButton = button("reset", "", () => (this.edited ? this.reset(Date.now()) : this.undo()));
    const buttons = element("div", { className: "cb-cell-buttons" }, run, this.resetButton);
    const holder = element("div", { className: "cb-editor" }, area, buttons);

    const input = this.box.querySelector(".cell_input");
    if (input) input.replaceWith(holder);
    else if (this.original) this.box.prepend(folded(holder));
    else this.box.prepend(holder);
    if (this.edited) this.unfoldCode();

    const changed = (code) => code === this.code || this.#keep(code === this.original ? {} : { code });
    this.#editor = (richEditor ?? plainEditor)(area, changed, actions);
    this.#showButtons();
  }

  unfoldCode() {
    this.box.querySelector(":scope > details")?.setAttribute("open", "");
  }

  reset(at) {
    if (this.edited) this.#keep({ undo: this.code, at });
  }

  undo() {
    this.#keep({ code: this.#item.undo });
  }

  /** Takes up what another tab has stored. */
  reload() {
    if (!this.unsaved) this.#take(edits.read(this.id));
  }

  markLine(line) {
    this.#editor.mark(line);
  }

  showBuilt() {
    if (!this.result) return;
    this.result = null;
    this.output.replaceChildren(...this.built);
    this.numbers.forEach((each) => each.showBuilt());
  }

  /** Returns whether anything that a reader can see is now dimmed. */
  dim(outputs, numbers) {
    const shown = [...this.output.children].some((each) => !each.querySelector(":scope > style:only-child"));
    this.output.classList.toggle("cb-stale", outputs && shown);
    this.tag.hidden = !(outputs && shown);
    this.numbers.forEach((each) => each.dim(numbers));
    return !this.tag.hidden || this.numbers.some((each) => each.warning.isConnected);
  }

  #keep(item) {
    this.unsaved = !edits.write(this.id, { original: this.original, ...item });
    this.#take(item);
    this.page.edited();
  }

  #take(item) {
    this.#item = item;
    if (this.#editor.read() !== this.code) this.#editor.write(this.code);
    this.#showButtons();
  }

  #showButtons() {
    this.box.classList.toggle("cb-edited", this.edited);
    this.resetButton.hidden = !this.edited && this.resetAt === undefined;
    this.resetButton.textContent = this.edited ? "Reset cell" : "Undo";
  }
}

// A cell whose code the book does not show.
const folded = (editor) =>
  element("details", { className: "cb-code-fold" }, element("summary", {}, "Show the code"), editor);

function plainEditor(area, changed, { run, check }) {
  const fit = () => (area.rows = area.value.split("\n").length);
  area.addEventListener("input", () => (fit(), changed(area.value)));
  area.addEventListener("keydown", (event) => {
    const command = event.ctrlKey || event.metaKey;
    if (event.key !== "Enter" || !(command || event.shiftKey)) return;
    event.preventDefault();
    (command && event.shiftKey ? check : run)();
  });
  fit();
  return { read: () => area.value, write: (code) => ((area.value = code), fit()), mark() {} };
}
