// What the theme leaves undone: the contents follow the reader, drawers close, and folds open.
(() => {
  function targetOf(hash) {
    try {
      return document.getElementById(decodeURIComponent(hash.slice(1)));
    } catch {
      return null;
    }
  }

  function unfold(element) {
    for (let each = element; each; each = each.parentElement) {
      if (each.matches("details")) each.open = true;
      if (each.matches(".toggle-hidden")) each.querySelector(".toggle-button").click();
    }
  }

  function openTarget() {
    const target = targetOf(location.hash);
    if (!target?.closest("details:not([open]), .toggle-hidden")) return;
    unfold(target);
    target.scrollIntoView({ behavior: "instant" });
  }

  // A drawer gives the focus back to its button as it closes, so the jump has to come after that.
  function leaveDrawer(event) {
    const link = event.target.closest("dialog[open] a[href^='#']");
    if (!link) return;
    event.preventDefault();
    const drawer = link.closest("dialog");
    drawer.addEventListener("close", () => location.assign(link.href), { once: true });
    drawer.close();
  }

  function followScroll() {
    const links = [...document.querySelectorAll(".page-toc a[href^='#']")];
    const top = (link) => targetOf(link.hash)?.getBoundingClientRect().top ?? Infinity;
    const reached = links.filter((link) => top(link) < 0.3 * innerHeight);
    // A short section that was just chosen is not overtaken by the next.
    const current = reached.find((link) => link.hash === location.hash && top(link) > 0) ?? reached.at(-1);
    for (const link of links) {
      link.classList.toggle("active", link === current);
      link === current ? link.setAttribute("aria-current", "true") : link.removeAttribute("aria-current");
      link.parentElement.classList.toggle("active", link.parentElement.contains(current ?? null));
    }
  }

  function tellOverflow(box) {
    const hidden = box.scrollWidth - box.clientWidth;
    box.classList.toggle("cb-overflows", hidden > 1);
    box.classList.toggle("cb-goes-on", hidden - box.scrollLeft > 1);
  }

  const sizes = new ResizeObserver((changes) =>
    requestAnimationFrame(() => changes.forEach(({ target }) => tellOverflow(target.closest(".cb-scroll")))));
  function watchOverflow(within) {
    for (const box of within.querySelectorAll(".cb-scroll")) {
      [box, ...box.children].forEach((each) => sizes.observe(each));
      box.addEventListener("scroll", () => tellOverflow(box), { passive: true });
    }
  }
  watchOverflow(document);
  // The theme's arrow that unfolds a page's subpages has no name for a screen reader.
  for (const arrow of document.querySelectorAll(".bd-links summary")) arrow.setAttribute("aria-label", "Subpages");
  addEventListener("click", leaveDrawer);
  addEventListener("scroll", followScroll, { passive: true });
  addEventListener("hashchange", openTarget);
  addEventListener("load", () => {
    openTarget();
    followScroll();
  });
  window.creditbook = { ...window.creditbook, targetOf, unfold, watchOverflow };
})();
