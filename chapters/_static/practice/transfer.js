// Carries a reader's work to another browser, as a file. docs/exercises.md gives its format.
(() => {
  const { store } = window.creditbook;
  const FORMAT = "creditbook-work";
  const VERSION = 1;
  const MOST_BYTES = 10_000_000;
  const NOT_OURS = "That file was not written by “Export my work”, or it is damaged.";

  class Refusal extends Error {}

  const isRecord = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
  const counted = (count, thing) => `${count} ${thing}${count === 1 ? "" : "s"}`;

  function exportWork() {
    const items = store.all();
    if (Object.keys(items).length === 0) return "This browser holds no work yet.";
    const text = JSON.stringify({ format: FORMAT, format_version: VERSION, items }, null, 1);
    const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
    Object.assign(document.createElement("a"), { href, download: `${FORMAT}.json` }).click();
    return `Your work is in ${FORMAT}.json, among your downloads.`;
  }

  async function itemsOf(file) {
    if (file.size > MOST_BYTES) throw new Refusal("That file is over 10 MB, which no export is.");
    const work = await file.text().then(JSON.parse).catch(() => null);
    if (work?.format !== FORMAT) throw new Refusal(NOT_OURS);
    if (work.format_version > VERSION) {
      throw new Refusal("That file comes from a later edition of the book. Import it there.");
    }
    if (!isRecord(work.items) || !Object.values(work.items).every(isRecord)) {
      throw new Refusal(NOT_OURS);
    }
    return work.items;
  }

  // What to store under `id`, and beside it. The file's code takes the place of this browser's,
  // which is set aside and never erased.
  function merged(id, mine, theirs) {
    const hasCode = (item) => typeof item.code === "string";
    if (id.startsWith("question.")) return { [id]: mine.done && !theirs.done ? mine : theirs };
    const [kept, other] = hasCode(mine) && !hasCode(theirs) ? [mine, theirs] : [theirs, mine];
    if (id.startsWith("exercise.")) {
      const versions = [other.code, ...store.earlier(mine), ...store.earlier(theirs)];
      const earlier = [...new Set(versions)].filter((code) => code !== undefined && code !== kept.code);
      const passed = kept.done ? kept.code : other.done ? other.code : (kept.passed ?? other.passed);
      const done = kept.done === true || (hasCode(kept) && kept.code === passed);
      return { [id]: { code: kept.code, passed, done, earlier } };
    }
    // A page lists an edit that matches none of its cells.
    const displaced = hasCode(other) && other.code !== kept.code;
    return { [id]: kept, ...(displaced && { [`${id}-before-${Date.now()}`]: other }) };
  }

  async function importWork(file) {
    const [mine, theirs] = [store.all(), await itemsOf(file)];
    const ids = Object.keys(theirs);
    const changes = Object.assign({}, ...ids.map((id) => merged(id, mine[id] ?? {}, theirs[id])));
    if (!store.writeAll(changes)) throw new Refusal("This browser would not keep that work.");
    const count = (kind) => ids.filter((id) => id.startsWith(`${kind}.`)).length;
    const clashes = ids.filter((id) => mine[id]?.code !== undefined && mine[id].code !== changes[id].code);
    const said =
      `Imported ${counted(count("exercise"), "exercise")}, ${counted(count("question"), "answer")} ` +
      `and ${counted(count("cell"), "edited cell")}.`;
    if (clashes.length === 0) return said;
    return `${said} In ${counted(clashes.length, "place")} this browser had other code, which the page still offers.`;
  }

  for (const panel of document.querySelectorAll(".cb-progress")) {
    const find = (selector) => panel.querySelector(selector);
    const [chooser, status] = [find("input[type=file]"), find("[role=status]")];
    find("[value=export]").addEventListener("click", () => (status.textContent = exportWork()));
    find("[value=import]").addEventListener("click", () => chooser.click());
    chooser.addEventListener("change", async () => {
      try {
        if (chooser.files.length) status.textContent = await importWork(chooser.files[0]);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        status.textContent = `${error.message} Nothing has changed.`;
      } finally {
        // So that the same file can be chosen again.
        chooser.value = "";
      }
    });
  }
})();
