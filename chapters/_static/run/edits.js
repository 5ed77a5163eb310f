// A reader's edits of this page's cells, kept in this browser. docs/running.md gives the format.
// Not a module, so that a page can tell whether it has any before it loads the rest.
(() => {
  const page = JSON.parse(document.getElementById("cb-cells").textContent).page;
  // Each cell has its own key, so that two tabs cannot overwrite each other's work.
  const PREFIX = `creditbook.v1.cell.${page}.`;

  function read(id) {
    try {
      const item = JSON.parse(localStorage.getItem(PREFIX + id));
      const text = (name) => (typeof item[name] === "string" ? item[name] : undefined);
      return { original: text("original"), code: text("code"), undo: text("undo"), at: item.at };
    } catch {
      return {};
    }
  }

  // False where the browser refuses, or has no room left.
  function write(id, item) {
    try {
      if (item.code === undefined && item.undo === undefined) localStorage.removeItem(PREFIX + id);
      else localStorage.setItem(PREFIX + id, JSON.stringify(item));
      return true;
    } catch {
      return false;
    }
  }

  function editedIds() {
    try {
      const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
      return keys.map((key) => key.slice(PREFIX.length)).filter((id) => read(id).code !== undefined);
    } catch {
      return [];
    }
  }

  // Work may be done in another tab, or before the Back button. A tab that sleeps hears nothing.
  function onChange(listener) {
    addEventListener("storage", ({ key }) => (key === null || key.startsWith(PREFIX)) && listener());
    for (const type of ["pageshow", "focus"]) addEventListener(type, listener);
  }

  window.creditbook = { ...window.creditbook, edits: { read, write, editedIds, onChange } };
})();
