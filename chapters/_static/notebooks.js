// Writes this site's address into a notebook as it is downloaded, so that the notebook can install
// the package from here. The build cannot know where the site will be put.
(() => {
  const site = new URL("..", document.currentScript.src);

  // A page opened from disk may not read another file, so the reader is told what to do instead.
  if (site.protocol === "file:") {
    const link = document.querySelector('.cb-download a[href$="package/index.html"]');
    link?.append(" (keep its wheel beside the notebook)");
    // Nor does it download one: the browser would leave the page, to show the notebook's JSON.
    const note = Object.assign(document.createElement("span"), { className: "cb-on-disk", role: "status" });
    document.addEventListener("click", (event) => {
      const notebook = event.target.closest?.('a[download][href$=".ipynb"]');
      if (notebook?.protocol !== "file:") return;
      event.preventDefault();
      // On Windows the path begins with its drive.
      const path = decodeURIComponent(notebook.pathname).replace(/^\/(?=\w:)/, "");
      notebook.parentElement.append(note);
      note.replaceChildren(
        "The notebook is already on this computer. Open a copy of this file in Jupyter or Colab: ",
        Object.assign(document.createElement("code"), { textContent: path }));
    });
    return;
  }

  document.addEventListener("click", async (event) => {
    const link = event.target.closest?.('a[download][href$=".ipynb"]');
    if (!link?.href.startsWith(site.href)) return;
    event.preventDefault();
    const response = await fetch(link.href, { cache: "no-cache" }).catch(() => null);
    if (!response?.ok) return location.assign(link.href);
    // An address has no double quote or backslash left in its path, so it is a string in Python.
    const line = JSON.stringify(`downloaded_from = ["${site.href}"]`).slice(1, -1);
    const text = (await response.text()).replace("downloaded_from = []", () => line);
    const copy = document.createElement("a");
    copy.download = link.download || link.pathname.split("/").pop();
    copy.href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
    copy.click();
  });
})();
