// Rewrites a query as the book spells it: "IFRS9" as "IFRS 9", "Basel 3" as "Basel III", "score card" as "scorecard".
(() => {
  const { records, words: { WORD, stem, words, isSmall } } = window.creditbook;
  const NUMERALS = new Map(["i", "ii", "iii", "iv", "v"].flatMap((roman, at) => [[roman, `${at + 1}`], [`${at + 1}`, roman]]));
  // The most words that may be joined, or that one word may be parted into: "loan to value ratio".
  const LONGEST = 4;

  const same = (one, other) => `${words(one)}` === `${words(other)}`;

  // The words run together, with a last numeral both ways. The numbers 2 and 7 are not 27.
  function joined(parts) {
    if (/\d \d/.test(parts.join(" "))) return [];
    const other = parts.length > 1 && NUMERALS.get(parts.at(-1).toLowerCase());
    return [parts, ...(other ? [[...parts.slice(0, -1), other]] : [])].map((each) => each.join("").toLowerCase());
  }

  // The glossary's spellings by what they have in common, then the book's text and its words.
  let glossary, prose, vocabulary;

  function readBook() {
    glossary = new Map();
    for (const name of records.flatMap((record) => (record.kind === "term" ? record.names : []))) {
      const all = name.match(WORD);
      const runs = all.flatMap((_, from) => all.slice(from, from + LONGEST).map((_, at) => all.slice(from, from + at + 1)));
      for (const run of runs) {
        for (const key of joined(run).map(stem)) glossary.set(key, [...(glossary.get(key) ?? []), run.join(" ")]);
      }
    }
    prose = records.map(({ title, text = "" }) => `${title}. ${text}`).join(". ").toLowerCase().replaceAll("-", " ");
    vocabulary = new Set([...new Set(prose.match(WORD))].map(stem));
  }

  // How the text writes these letters: as one word, or as two.
  function inProse(letters) {
    const cuts = [...letters].map((_, at) => [letters.slice(0, at), letters.slice(at)]);
    const isWord = (part) => vocabulary.has(stem(part)) && !isSmall(part);
    const pairs = cuts.filter(([first, next]) => isWord(first) && isWord(next) && prose.includes(` ${first} ${stem(next)}`));
    return [...(isWord(letters) ? [letters] : []), ...pairs.map((pair) => pair.join(" "))];
  }

  // The book's spelling of these words, if it has one. The glossary's prevails.
  function spell(parts) {
    const forms = joined(parts), typed = parts.join(" ");
    const named = forms.flatMap((form) => glossary.get(stem(form)) ?? []);
    // "A part" is no spelling of "apart".
    const spellings = named.length || parts.some(isSmall) ? named : forms.flatMap(inProse);
    return spellings.some((each) => same(each, typed)) ? typed : spellings[0];
  }

  function respelt(query) {
    if (!glossary) readBook();
    const typed = query.match(WORD) ?? [], written = [];
    while (typed.length) {
      // In "a PD at 1%", "at 1" is not AT1.
      let count = written.length && isSmall(typed[0]) ? 1 : Math.min(LONGEST, typed.length);
      while (count > 1 && !spell(typed.slice(0, count))) count--;
      const parts = typed.splice(0, count);
      written.push(spell(parts) ?? parts[0]);
    }
    return same(written.join(" "), query) ? query : written.join(" ");
  }

  window.creditbook.respelt = respelt;
})();
