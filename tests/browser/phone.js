// Measures an unfolded page at a phone's width. Resolves to what is wrong, and what was measured.
async () => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)].filter((each) => each.getClientRects().length);
  const box = (each) => each.getBoundingClientRect();
  const frame = () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
  const article = document.querySelector("article.bd-article");
  const faults = [], cut = {};

  await window.MathJax?.startup?.promise;
  document.querySelectorAll("details").forEach((each) => (each.open = true));
  document.querySelectorAll(".toggle-hidden").forEach((each) => each.classList.remove("toggle-hidden"));
  document.querySelectorAll(".cb-enlarge input").forEach((each) => (each.checked = true));
  await document.fonts.ready;
  await frame();
  await frame();

  const page = document.documentElement;
  if (page.scrollWidth > page.clientWidth || article.scrollWidth > article.clientWidth + 1) faults.push("the page is too wide");

  const equations = all(".math", article);
  for (const equation of equations) {
    const set = equation.querySelector("mjx-math"), room = box(equation.matches("div") ? equation : equation.closest("p, li, dd, td, th, h2, h3"));
    if (!set || equation.querySelector("mjx-merror")) faults.push(`not typeset: ${equation.textContent}`);
    else if (box(set).right > room.right + 1 || box(set).left < room.left - 1) {
      faults.push(`equation of ${Math.round(box(set).width)} px in ${Math.round(room.width)}: ${equation.textContent.slice(0, 50)}`);
    }
  }

  const tables = all("table", article);
  for (const table of tables) {
    const holder = table.closest(".cb-scroll") ?? table.parentElement;
    if (box(table).right <= box(holder).right + 1) continue;
    const name = holder.ariaLabel ?? table.rows[0].textContent.trim().replace(/\s+/g, " ");
    const heads = [...table.rows[0].cells], label = table.rows[table.rows.length - 1].cells[0];
    cut[name] = heads.filter((head) => box(head).right > box(holder).right + 1).map((head) => head.textContent);
    const hint = getComputedStyle(holder, "::before");
    if (hint.display === "none" || !hint.content.includes("Scroll") || getComputedStyle(holder).maskImage === "none") faults.push(`cut with no sign: ${name}`);
    if (cut[name].length > heads.length - 2) faults.push(`only its labels are in view: ${name}`);
    holder.scrollLeft = holder.scrollWidth;
    if (Math.abs(box(label).left - box(holder).left) > 1) faults.push(`its labels scroll away: ${name}`);
    holder.scrollLeft = 0;
  }

  // Code fits. The rest of a line hangs to the right of its start, behind a sign. Columns never wrap.
  const listings = all("pre", article), range = new Range();
  let wrapped = 0;
  for (const listing of listings) {
    const name = listing.textContent.trim().slice(0, 50), style = getComputedStyle(listing);
    if (listing.scrollWidth > listing.clientWidth + 1) faults.push(`code is cut: ${name}`);
    const height = parseFloat(style.lineHeight), rowsOf = (each) => Math.round(each.clientHeight / height);
    const linesOf = (each) => each.textContent.replace(/\n$/, "").split("\n").length;
    let added = 0;
    for (const line of all(".cb-line", listing).filter((each) => rowsOf(each) > 1)) {
      range.selectNodeContents(line);
      const rest = [...range.getClientRects()].filter((each) => each.width && each.top > box(line).top + height / 2);
      const letter = parseFloat(style.fontSize) / 2, start = box(line).left + line.textContent.search(/\S/) * letter;
      const sign = getComputedStyle(line, "::after");
      if (rest.some((each) => each.left < start + 2 * letter) || sign.backgroundImage === "none" || parseFloat(sign.height) < height / 2) {
        faults.push(`its rest looks like a new line: ${line.textContent}`);
      }
      added += box(line).height - height;
      wrapped++;
    }
    for (const columns of all(".cb-scroll", listing)) {
      const signed = getComputedStyle(columns, "::before").display !== "none" && getComputedStyle(columns).maskImage !== "none";
      if (columns.scrollWidth > columns.clientWidth + 1 && !signed) faults.push(`columns cut with no sign: ${name}`);
      if (getComputedStyle(columns).whiteSpace !== "pre") faults.push(`columns may wrap: ${name}`);
      added += box(columns).height - linesOf(columns) * height;
    }
    // Any more height is that of a line which wraps unmarked.
    const inside = listing.scrollHeight - parseFloat(style.paddingTop) - parseFloat(style.paddingBottom);
    if (inside - added > (linesOf(listing) + 0.9) * height) faults.push(`a line wraps with no indent: ${name}`);
  }

  let smallest = 99;
  const plots = all("figure svg[role=img]", article);
  if (plots.length !== all("figure:has(svg[role=img])", article).length) faults.push("a figure shows no plot, or two");
  for (const plot of plots) {
    const name = plot.ariaLabel.slice(0, 50), edge = box(plot), seen = [];
    const texts = all("text", plot).filter((text) => text.textContent.trim());
    if (!texts.length) faults.push(`no text to measure: ${name}`);
    for (const text of texts) {
      const { a, b } = text.getScreenCTM(), at = box(text), said = `"${text.textContent}" in ${name}`;
      const size = parseFloat(getComputedStyle(text.querySelector("tspan") ?? text).fontSize) * Math.hypot(a, b);
      smallest = Math.min(smallest, size);
      if (size < 10) faults.push(`${size.toFixed(1)} px: ${said}`);
      // A line's box is a little larger than its letters.
      const beyond = Math.max(edge.left - at.left, at.right - edge.right, edge.top - at.top, at.bottom - edge.bottom);
      if (beyond > 0.2 * size) faults.push(`cut: ${said}`);
      const shared = (other) => Math.min(at.right - other.left, other.right - at.left, at.bottom - other.top, other.bottom - at.top);
      if (seen.some((other) => shared(other) > 0.3 * size)) faults.push(`collides: ${said}`);
      // The box of a slanted label is mostly empty.
      if (Math.abs(a * b) < 1e-3) seen.push(at);
    }
  }

  const walker = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const { data, parentElement } = walker.currentNode;
    if (/[−-]€\d/.test(data) && !parentElement.closest("svg, script, pre") && !/^(nowrap|pre)$/.test(getComputedStyle(parentElement).whiteSpace)) {
      faults.push(`an amount may break after its sign: ${data.slice(0, 50)}`);
    }
  }
  return { faults, cut, smallest, width: page.clientWidth, enlarged: all(".cb-enlarge").length, equations: equations.length, tables: tables.length, plots: plots.length, wrapped };
}
