// How text is cut into words and matched, for the search page and for the marks at a result's place.
(() => {
  const WORD = /\d+(?:,\d{3})*(?:\.\d+)*(?![\p{L}\d])|[\p{L}\p{M}\p{N}]+/gu;
  const SMALL = new Set(
    ("a an and are as at by do does for from how i in is it of on or s the to what why with " +
      "calculate compute define definition explain " +
      "au aux d de des du en et l la le les par pour un une").split(" "),
  );

  // Accents, capitals, the commas of thousands, -ize for -ise and common endings make no difference.
  const stems = new Map();
  function stem(word) {
    if (!stems.has(word)) {
      const plain = word.normalize("NFKD").replace(/[\p{M},]/gu, "").toLowerCase().replace("œ", "oe");
      const cuts = [[/([iy])z(?=[aei])/, "$1s"], [/(..)ies$/, "$1y"], [/(..[^s])s$/, "$1"], [/isation$/, "is"], [/(....)(ing|ed|e)$/, "$1"]];
      stems.set(word, SMALL.has(plain) ? plain : cuts.reduce((text, cut) => text.replace(...cut), plain));
    }
    return stems.get(word);
  }

  const words = (text) => (text.match(WORD) ?? []).map(stem);
  const isSmall = (word) => SMALL.has(word.toLowerCase());

  // The words that count. A query of small words alone keeps them.
  function keywords(all) {
    const large = all.filter((word) => !SMALL.has(word));
    return large.length ? large : all;
  }

  // A short word or number is matched whole, so that 27 is not found in 275.
  const mayGoOn = (word) => word.length > (/^\d/.test(word) ? 4 : 3);

  // Where `text` has the query: its whole phrase, or else single words.
  function matches(text, query) {
    const phrase = words(query), wanted = keywords(phrase);
    const found = [...text.matchAll(WORD)], own = found.map((each) => stem(each[0]));
    const spans = [];
    for (let at = 0; at < own.length && phrase.length; at++) {
      const whole = phrase.every((word, step) => own[at + step] === word);
      if (!whole && !wanted.some((word) => own[at] === word || (mayGoOn(word) && own[at].startsWith(word)))) continue;
      const start = found[at].index;
      at += whole ? phrase.length - 1 : 0;
      spans.push({ start, end: found[at].index + found[at][0].length, whole });
    }
    return spans.some((span) => span.whole) && phrase.length > 1 ? spans.filter((span) => span.whole) : spans;
  }

  // `text` as nodes, with each span in a <mark>. Nothing is ever parsed as HTML.
  function marked(text, spans) {
    const nodes = [];
    let done = 0;
    for (const { start, end, whole } of spans) {
      const mark = Object.assign(document.createElement("mark"), { textContent: text.slice(start, end) });
      mark.classList.toggle("cb-phrase", whole);
      nodes.push(text.slice(done, start), mark);
      done = end;
    }
    return [...nodes, text.slice(done)];
  }

  window.creditbook = { ...window.creditbook, words: { WORD, stem, isSmall, words, keywords, mayGoOn, matches, marked } };
})();
