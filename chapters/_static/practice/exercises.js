// Brings the exercises to life. Python runs in worker.js, and only from the first Run or Check.
// Whatever a reader's code gives is put in the page as text, never as markup.
(() => {
  // runtime.js, which the build writes, names the folders of Python and of the editor.
  const { Draft, store, runtime } = window.creditbook;
  const here = document.currentScript.src;
  const onDisk = location.protocol === "file:";
  const FROM_DISK =
    "Browsers do not run Python in a page opened from disk. In the book's folder, run " +
    "`creditbook serve` or `make serve`, and open the address that it prints.";
  const NOT_KEPT = "This browser is not keeping your code: copy it before you leave.";

  function element(tag, className, ...children) {
    const made = Object.assign(document.createElement(tag), className && { className });
    made.append(...children);
    return made;
  }

  // The book's own sentences, in which backticks mark code.
  const worded = (text) =>
    text.split("`").map((part, at) => (at % 2 ? element("code", "", part) : part));

  // One Python for the page, which does one job at a time.
  const python = {
    worker: null,
    ready: false,
    job: null,

    start(job) {
      if (this.job && this.ready) this.stop();
      else this.job?.end({ state: "stopped", message: "Stopped, to run another exercise." });
      this.job = job;
      if (this.ready) return this.send();
      job.loading(0);
      if (this.worker) return;
      try {
        this.worker = new Worker(new URL("worker.js", here), { type: "module" });
      } catch (error) {
        return this.fail(error.message);
      }
      this.worker.onmessage = ({ data }) => this.hear(data);
      this.worker.onerror = (event) => this.fail(event.message);
      this.worker.postMessage({ load: runtime.python });
    },

    send() {
      this.job.running();
      this.worker.postMessage({ run: this.job.request });
    },

    hear({ loaded, ready, output, report, failure }) {
      if (loaded) this.job?.loading(loaded);
      if (output) this.job?.printed(output);
      if (report) this.finish(JSON.parse(report));
      if (failure) this.fail(failure);
      if (ready) {
        this.ready = true;
        if (this.job) this.send();
      }
    },

    finish(report) {
      const { job } = this;
      this.job = null;
      job?.end(report);
    },

    // Nothing can interrupt a worker's loop from outside, so the worker goes.
    discard(report) {
      this.worker?.terminate();
      Object.assign(this, { worker: null, ready: false });
      this.finish(report);
    },

    stop() {
      this.discard({ state: "stopped", message: "Stopped.", advice: "Your code is kept." });
    },

    fail(reason) {
      const [message, advice] = this.ready
        ? ["Python had to stop.", "It may have run out of memory. Your code is kept."]
        : ["Python could not be loaded.", "Check your connection, and try again."];
      this.discard({ state: "error", message, advice, output: reason });
    },
  };

  function trialView({ label, given, came, expected, passed }, open) {
    const verdict = { true: "✓ Right: ", false: "✗ Wrong: " }[passed] ?? "";
    const rows = Object.entries({ Input: given.join("\n"), "Your result": came, Expected: expected })
      .filter(([, text]) => text !== undefined)
      .flatMap(([term, text]) => [element("dt", "", term), element("dd", "", text)]);
    const summary = element("summary", "", verdict + label);
    return Object.assign(element("details", "", summary, element("dl", "", ...rows)), { open });
  }

  function reportView({ message, mistake, advice, source, output, trials = [] }) {
    const parts = [element("p", "cb-verdict", message)];
    if (advice) {
      const name = mistake ? [element("b", "", `${mistake}.`), " "] : [];
      parts.push(element("p", "", ...name, ...worded(advice)));
    }
    if (source) parts.push(element("pre", "", source));
    if (output) parts.push("Output", Object.assign(element("pre", "", output), { tabIndex: 0 }));
    const first = trials.find((trial) => !trial.passed) ?? trials[0];
    return [...parts, ...trials.map((trial) => trialView(trial, trial === first))];
  }

  // The text box serves until the editor has loaded, and for good if it cannot.
  function plainEditor(box, changed) {
    box.addEventListener("input", () => changed(box.value));
    return {
      read: () => box.value,
      write(code) {
        box.value = code;
      },
      mark() {},
    };
  }

  function enliven(exercise) {
    const { name } = exercise.dataset;
    const find = (selector) => exercise.querySelector(selector);
    const [box, status] = ["textarea", "[role=status]"].map(find);
    const [stop, undo] = ["[value=stop]", "[value=undo]"].map(find);
    const note = find(".cb-buttons").appendChild(element("small"));
    const solved = find(".cb-heading").appendChild(element("span", "cb-solved", "✓ Solved"));

    const draft = new Draft(name, box.defaultValue);
    let editor = plainEditor(box, changed);
    store.follow(() => {
      draft.refresh();
      showDraft();
    });

    function changed(code) {
      draft.type(code);
      showDraft();
    }

    function showDraft() {
      if (editor.read() !== draft.code) editor.write(draft.code);
      solved.hidden = !draft.solved;
      // A verdict of "right" would now be about other code.
      if (status.dataset.state === "right" && !draft.solved) show("");
      if (draft.earlier.length === 0 && document.activeElement === undo) find("[value=reset]").focus();
      undo.hidden = draft.earlier.length === 0;
      undo.textContent = draft.code === draft.starter ? "Undo reset" : "Earlier code";
      note.textContent = draft.kept ? "" : NOT_KEPT;
    }

    function show(state, ...children) {
      const busy = state === "loading" || state === "running";
      if (!busy && document.activeElement === stop) find("[value=run]").focus();
      stop.hidden = !busy;
      status.dataset.state = state;
      status.replaceChildren(...children);
    }

    function start(checked) {
      if (onDisk) return show("notice", element("p", "", ...worded(FROM_DISK)));
      const code = editor.read();
      const bar = Object.assign(element("progress"), { ariaLabel: "Loading Python" });
      let output = "";
      python.start({
        request: { key: find("script").textContent, code, checked },
        loading(share) {
          if (!bar.isConnected) show("loading", element("p", "", "Loading Python…"), bar);
          bar.value = share;
        },
        running: () => show("running", element("p", "", "Running…")),
        printed: (text) => (output += text),
        end(report) {
          show(report.state, ...reportView({ output, ...report }));
          editor.mark(editor.read() === code ? report.line : undefined);
          const judged = checked && ["right", "wrong"].includes(report.state);
          if (judged) draft.checked(code, report.state === "right");
          showDraft();
        },
      });
    }

    function reset() {
      if (!stop.hidden) python.stop();
      const changes = draft.code !== draft.starter;
      draft.reset();
      showDraft();
      if (changes) show("notice", element("p", "", "The starter code is back, and yours is set aside."));
    }

    function bringBack() {
      draft.bringBack();
      if (stop.hidden) show("");
      showDraft();
    }

    const actions = {
      run: () => start(false),
      check: () => start(true),
      stop: () => python.stop(),
      reset,
      undo: bringBack,
    };
    for (const button of exercise.querySelectorAll(".cb-buttons button")) {
      button.addEventListener("click", actions[button.value]);
    }
    find(".cb-starter").hidden = true;
    find(".cb-work").hidden = false;
    if (onDisk) return start(false);

    const nearby = new IntersectionObserver(
      async (entries) => {
        if (!entries.some((entry) => entry.isIntersecting)) return;
        nearby.disconnect();
        const module = await import(new URL("editor.js", here)).catch(() => null);
        if (!module) return;
        editor = module.richEditor(box, changed, actions);
        const keys = "Ctrl+Enter runs. Esc, Tab leaves.";
        find(".cb-buttons").append(element("small", "cb-keys", keys));
      },
      { rootMargin: "900px" },
    );
    if (runtime.editor) nearby.observe(exercise);
  }

  if (runtime?.python) document.querySelectorAll(".live-exercise").forEach(enliven);
})();
