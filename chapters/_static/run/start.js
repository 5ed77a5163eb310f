// The button "Run this page". The rest is loaded at its click, or if the page has been edited.
// Not a module, so that it can also explain itself in a page opened from disk.
(() => {
  const bar = document.querySelector(".cb-run");
  const status = bar.querySelector(".cb-run-status");
  const here = document.currentScript.src;

  /** Says why the page cannot run, and offers its notebook. Backticks mark code. */
  function refuse(reason) {
    const words = reason.split("`").map((part, at) =>
      at % 2 ? Object.assign(document.createElement("code"), { textContent: part }) : part);
    const notebook = document.querySelector("article a[href$='.ipynb'][download]");
    const link = Object.assign(document.createElement("a"), { download: "" });
    link.href = notebook?.href ?? "";
    link.textContent = "download the notebook";
    const offer = notebook ? [" You can also ", link, ", and run it in Jupyter or Colab."] : [];
    status.replaceChildren(...words, ...offer);
    bar.dataset.state = "unavailable";
  }

  let loading;
  const load = () =>
    (loading ??= import(new URL("page.js", here)).then(({ Page }) => new Page(bar, refuse)));

  bar.querySelector("[value=page]").addEventListener("click", () => {
    if (location.protocol === "file:") {
      return refuse(
        "A page opened from disk has no Python to run it. In the book's folder, run " +
          "`creditbook serve` or `make serve`, and open the address that it prints.",
      );
    }
    load().then(
      (page) => page.runAll(),
      () => refuse("The page's scripts could not be loaded. Check your connection, and reload it."),
    );
  });
  if (window.creditbook.edits.editedIds().length) load().then((page) => page.open());
})();
