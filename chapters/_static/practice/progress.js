// What a reader has done, kept in this browser alone: code, solved exercises and quiz answers.
// Not a module, so that it also runs in a page opened from disk.
(() => {
  // Each item has its own key, so that work on one never overwrites another.
  const PREFIX = "creditbook.v1.";
  const listeners = [];

  function parsed(key) {
    try {
      return Object(JSON.parse(localStorage.getItem(key)));
    } catch {
      return {};
    }
  }

  function ownKeys() {
    try {
      return Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    } catch {
      return [];
    }
  }

  const store = {
    read: (kind, name) => parsed(`${PREFIX}${kind}.${name}`),

    // Every item, by its kind and name joined with a dot.
    all: () => Object.fromEntries(ownKeys().map((key) => [key.slice(PREFIX.length), parsed(key)])),

    // The versions of an exercise's code that have been set aside, the latest first.
    earlier: (item) => [item.earlier].flat().filter((code) => typeof code === "string"),

    // False where the browser refuses, or has no room left.
    update(kind, name, changes) {
      try {
        const item = JSON.stringify({ ...store.read(kind, name), ...changes });
        localStorage.setItem(`${PREFIX}${kind}.${name}`, item);
        return true;
      } catch {
        return false;
      }
    },

    // Writes all of `items`, or else none and returns false.
    writeAll(items) {
      const written = [];
      try {
        for (const [id, item] of Object.entries(items)) {
          const before = localStorage.getItem(PREFIX + id);
          localStorage.setItem(PREFIX + id, JSON.stringify(item));
          written.unshift([PREFIX + id, before]);
        }
      } catch {
        for (const [key, before] of written) {
          if (before === null) localStorage.removeItem(key);
          else localStorage.setItem(key, before);
        }
        return false;
      }
      tell();
      return true;
    },

    erase() {
      ownKeys().forEach((key) => localStorage.removeItem(key));
      tell();
    },

    // Calls `listener` now, and whenever the work may have changed behind this page's back.
    follow(listener) {
      listeners.push(listener);
      listener();
    },
  };
  window.creditbook = { ...window.creditbook, store };

  // Work may be done in another tab, or before the Back button. A tab that sleeps hears nothing.
  const tell = () => listeners.forEach((listener) => listener());
  for (const type of ["storage", "pageshow", "focus"]) window.addEventListener(type, tell);

  function rememberQuestion(question) {
    const { name } = question.dataset;
    const options = question.querySelectorAll("input");
    let known;
    store.follow(() => {
      const { choice } = store.read("question", name);
      if (choice !== known) options.forEach((option) => (option.checked = option.value === choice));
      known = choice;
    });
    for (const option of options) {
      option.addEventListener("change", () => {
        const done = option.closest("div").querySelector(".cb-right") !== null;
        if (store.update("question", name, { choice: option.value, done })) known = option.value;
      });
    }
  }

  function showProgress(panel) {
    const isDone = (kind, name) => store.read(kind, name).done === true;
    const totals = { exercise: [0, 0], question: [0, 0] };
    for (const link of panel.querySelectorAll("a[data-kind]")) {
      const names = link.dataset.names.split(" ");
      const done = names.filter((name) => isDone(link.dataset.kind, name)).length;
      totals[link.dataset.kind][0] += done;
      totals[link.dataset.kind][1] += names.length;
      link.classList.toggle("cb-done", done === names.length);
      link.querySelector("span").textContent =
        link.dataset.kind === "question" ? `: ${done} of ${names.length}` : done ? ", solved" : "";
    }
    panel.querySelector("output").textContent =
      `You have solved ${totals.exercise.join(" of ")} exercises` +
      // A site without solutions marks no quiz.
      (totals.question[1] ? `, and got ${totals.question.join(" of ")} questions right.` : ".");
  }

  function followProgress(panel) {
    panel.querySelector(".cb-buttons").hidden = false;
    panel.querySelector("[value=erase]").addEventListener("click", () => {
      if (confirm("Erase your code and your answers from this browser?")) store.erase();
    });
    store.follow(() => showProgress(panel));
  }

  document.querySelectorAll(".cb-quiz fieldset[data-name]").forEach(rememberQuestion);
  document.querySelectorAll(".cb-progress").forEach(followProgress);
})();
