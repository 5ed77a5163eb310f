// One exercise's code as the browser keeps it. Nothing that replaces it, whether Reset, another tab
// or an imported file, may lose it: the code that goes is set aside, and can be brought back.
(() => {
  const { store } = window.creditbook;

  class Draft {
    /** False once the browser has refused to keep the code. It then lives in this page alone. */
    kept = true;

    constructor(name, starter) {
      Object.assign(this, { name, starter });
      this.#take(this.#stored());
    }

    /** Solved means that this very code has passed Check. */
    get solved() {
      return this.code === this.passed;
    }

    /** Takes up what another tab has stored. */
    refresh() {
      if (this.kept) this.#take(this.#stored());
    }

    type(code) {
      if (code !== this.code) this.#save({ code });
    }

    reset() {
      this.#save({ code: this.starter, earlier: [this.code, ...this.earlier] });
    }

    /** The present code goes to the back, so that doing this again and again shows every version. */
    bringBack() {
      const [code, ...others] = this.earlier;
      if (code !== undefined) this.#save({ code, earlier: [...others, this.code] });
    }

    checked(code, right) {
      if (right || code === this.passed) this.#save({ passed: right ? code : undefined });
    }

    #stored() {
      const item = store.read("exercise", this.name);
      const code = typeof item.code === "string" ? item.code : this.starter;
      // An item that is done, and does not say which code passed, is taken at its word.
      const passed = item.passed ?? (item.done === true ? code : undefined);
      return { code, passed, earlier: store.earlier(item) };
    }

    #take({ code, passed, earlier }) {
      const others = [...new Set(earlier)].filter((each) => each !== code && each !== this.starter);
      Object.assign(this, { code, passed, earlier: others });
    }

    #save(changes) {
      const stored = this.#stored();
      // Another tab may have written since this one last looked.
      const unseen = this.kept && stored.code !== this.code ? [stored.code] : [];
      const next = { code: this.code, passed: this.passed, earlier: this.earlier, ...changes };
      this.#take({ ...next, earlier: [...unseen, ...next.earlier, ...stored.earlier] });
      this.kept = store.update("exercise", this.name, {
        // An untouched starter is not kept, so that a later edition's can replace it.
        code: this.code === this.starter ? undefined : this.code,
        done: this.solved,
        passed: this.passed,
        earlier: this.earlier,
      });
    }
  }

  window.creditbook = { ...window.creditbook, Draft };
})();
