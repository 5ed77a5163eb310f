// What a cell gives, in the markup that the build would have given it.

// A loop may print or draw without end.
const MOST_CHARACTERS = 20_000;
const MOST_OUTPUTS = 100;
// No line breaks between a sign and its amount.
const AMOUNT = /((?<!\w)[−+±-]€\d(?:[\d,.]*\d)?\w*)/;
// What sets a line's words in columns.
const PADDING = / {2}\S/g;

export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const button = (value, text, onclick) => element("button", { type: "button", value, onclick }, text);

export const note = (text) => element("p", { className: "cb-run-note" }, text);

/** The nodes that show `text`, as text. */
export const unbroken = (text) =>
  text.split(AMOUNT).map((part, at) => (at % 2 ? element("span", { className: "cb-amount" }, part) : part));

const uncoloured = (text) => text.replace(/\x1b\[[0-9;]*[A-Za-z]/g, "");

/** Fills `pre` so that it fits a phone: printed columns scroll, and any other line wraps. */
function fit(pre, text) {
  const lines = text.split("\n");
  const columns = lines.map((line) => [...line.matchAll(PADDING)].map((gap) => gap.index + 2));
  // The row with the longest label has no padding, but a word of it starts in a neighbour's column.
  const rows = lines.map((line, row) =>
    columns.slice(Math.max(row - 1, 0), row + 2).flat().some((at) => /^ \S/.test(line.slice(at - 1, at + 1))));
  const [first, last] = [rows.indexOf(true), rows.lastIndexOf(true)];
  const parts = lines.map((line) => line && element("span", { className: "cb-line" }, line));
  if (first >= 0) {
    const table = lines.slice(first, last + 1).join("\n");
    parts.splice(first, last + 1 - first, element("span", { className: "cb-scroll", tabIndex: 0 }, table));
  }
  pre.replaceChildren(...parts.flatMap((part) => ["\n", part]).slice(1));
}

let listings = 0;

/** sphinx-copybutton hears a click on any such button, and its script declares `iconCopy`. */
function copyButton(pre) {
  pre.id = `cb-printed-${(listings += 1)}`;
  const made = element("button", { className: "copybtn o-tooltip--left", innerHTML: iconCopy });
  // As a label, the icon's title stays out of the output's text.
  made.ariaLabel = made.textContent.trim();
  made.querySelector("title").remove();
  Object.assign(made.dataset, { tooltip: "Copy", clipboardTarget: `#${pre.id}` });
  return made;
}

function printed(className, text) {
  const pre = element("pre", {});
  fit(pre, text);
  const box = element("div", { className: "highlight" }, pre, copyButton(pre));
  return element("div", { className: `output ${className} highlight-myst-ansi notranslate` }, box);
}

function displayed(data) {
  if (data["text/html"]) {
    // Unlike innerHTML this runs scripts, as the built page and a notebook do.
    const content = document.createRange().createContextualFragment(data["text/html"]);
    for (const sentence of content.querySelectorAll(".cb-said, .cb-said b")) {
      const texts = [...sentence.childNodes].filter((node) => node instanceof Text);
      texts.forEach((node) => node.replaceWith(...unbroken(node.data)));
    }
    return element("div", { className: "output text_html" }, content);
  }
  const type = ["image/svg+xml", "image/png", "image/jpeg"].find((each) => data[each]);
  const text = uncoloured(data["text/plain"] ?? "").slice(0, MOST_CHARACTERS);
  if (!type) return printed("text_plain", text);
  const encoded = type.includes("svg") ? `,${encodeURIComponent(data[type])}` : `;base64,${data[type]}`;
  return element("img", { className: "cb-picture", src: `data:${type}${encoded}`, alt: text });
}

/** The line of the cell that an error points to, if it points to one. */
export function lineOf({ traceback = [] }) {
  const found = uncoloured(traceback.join("\n")).match(/(?:Cell In ?\[\d+\], line|^-+>) (\d+)/m);
  return found ? Number(found[1]) : undefined;
}

/** The outputs of one run of a cell, written into `box` as they come. */
export class Outputs {
  #box;
  #characters = 0;
  #count = 0;
  #cut = false;

  constructor(box) {
    this.#box = box;
    box.replaceChildren();
  }

  add(type, content) {
    if (type === "clear_output") {
      this.#box.replaceChildren();
      [this.#characters, this.#count, this.#cut] = [0, 0, false];
    } else if (this.#cut) {
      return;
    } else if (type === "stream") {
      this.#print(content.name, uncoloured(content.text));
    } else {
      this.#append(displayed(content.data));
    }
    if (this.#characters <= MOST_CHARACTERS && this.#count < MOST_OUTPUTS) return;
    this.#cut = true;
    this.#box.append(note("The rest of the output is not shown."));
  }

  /** What went wrong in one line, with the traceback folded under it. */
  error(error, lead = "") {
    const line = lineOf(error);
    const name = element("b", {}, `${error.ename}${line ? `, at line ${line}` : ""}: `);
    const said = uncoloured(error.evalue ?? "").replace(/ \(\d+\.py, line \d+\)$/, "");
    const parts = [element("p", {}, lead, name, said.slice(0, 2000))];
    // The guard's traceback is only its message again.
    if (error.traceback?.length > 1 || line) {
      const trace = uncoloured(error.traceback.join("\n")).slice(0, MOST_CHARACTERS);
      parts.push(element("details", {}, element("summary", {}, "Traceback"), element("pre", { tabIndex: 0 }, trace)));
    }
    this.#box.append(element("div", { className: "cb-run-error" }, ...parts));
  }

  #print(name, text) {
    const kept = text.slice(0, MOST_CHARACTERS - this.#characters);
    this.#characters += text.length;
    const className = name === "stderr" ? "stderr" : "stream";
    const last = this.#box.lastElementChild;
    if (!last?.classList.contains(className)) return this.#append(printed(className, kept));
    const pre = last.querySelector("pre");
    fit(pre, pre.textContent + kept);
    window.creditbook.watchOverflow(pre);
  }

  #append(output) {
    this.#count += 1;
    this.#box.append(output);
    window.creditbook.watchOverflow(output);
  }
}
