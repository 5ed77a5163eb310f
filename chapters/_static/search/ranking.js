// Finds and orders the records of `records.js`. MiniSearch finds and scores; the ranks are the book's.
(() => {
  const { records, respelt, words: { words, keywords, mayGoOn } } = window.creditbook;
  const FIELDS = { title: 4, bold: 3, text: 1, page: 0.3, code: 0.2 };
  // Among results of one rank, each kind's score is multiplied by this. Named ones come in this order.
  const KINDS = { term: 1.2, exhibit: 1, finding: 1, section: 1, api: 0.5, entry: 0.3 };
  const RANKS = { named: 7, loosely: 6, taught: 5, phrase: 4, repeat: 3, scattered: 2, codePhrase: 1, code: 0 };
  // Entries come by the dozen. After this many they give way to the other results that have the phrase.
  const FIRST_ENTRIES = 3;

  const line = (text = "") => ` ${words(text).join(" ")} `;
  const wordsOf = (text) => keywords(words(text));
  const loose = (text) => wordsOf(text).join(" ");
  const isCode = (query) => /\w[_.]\p{L}/u.test(query);
  const has = (text, word) => text.includes(mayGoOn(word) ? ` ${word}` : ` ${word} `);
  const lines = (record) =>
    (record.lines ??= Object.fromEntries(Object.keys(FIELDS).map((field) => [field, line(record[field])])));

  let engine;
  function candidates(wanted) {
    if (!window.MiniSearch) {
      // The build could not fetch it: every word must then be there, spelt rightly.
      const whole = (record) => wanted.every((word) => has(Object.values(lines(record)).join(""), word));
      return records.flatMap((record, id) => (whole(record) ? { id, score: 1 } : []));
    }
    if (!engine) {
      engine = new MiniSearch({ fields: Object.keys(FIELDS), tokenize: words, processTerm: (word) => word });
      engine.addAll(records.map((record, id) => ({ ...record, id })));
    }
    const options = { boost: FIELDS, combineWith: "AND", prefix: mayGoOn, tokenize: (text) => text.split(" ") };
    const misspelt = { fuzzy: (word) => /^\D{4}/.test(word) && (word.length > 5 ? 2 : 1), prefix: (word) => /^\D/.test(word) || mayGoOn(word) };
    for (const [looser, note] of [[{}], [misspelt, "close"], [{ combineWith: "OR" }, "some"]]) {
      const found = engine.search(wanted.join(" "), { ...options, ...looser });
      if (found.length) return Object.assign(found, { note });
    }
    return [];
  }

  function rankOf(record, query) {
    const { title, bold, text, page, code } = lines(record), phrase = line(query), names = record.names ?? [];
    if (names.some((name) => line(name) === phrase)) return RANKS.named;
    if (names.some((name) => loose(name) === loose(query))) return RANKS.loosely;
    if (record.kind === "api" && isCode(query) && record.title.includes(query)) return RANKS.taught;
    if (KINDS[record.kind] >= 1 && (title + bold).includes(phrase)) return RANKS.taught;
    if ((title + text).includes(phrase)) return RANKS.phrase;
    if (wordsOf(query).every((word) => has(title + text + page, word))) return RANKS.scattered;
    return code.includes(phrase) ? RANKS.codePhrase : RANKS.code;
  }

  // Each pair of the query's words that stand together doubles the score: "CPA Table 27".
  function pairs(record, query) {
    const all = words(query), { title, text } = lines(record);
    return all.slice(1).filter((word, at) => (title + text).includes(` ${all[at]} ${word} `)).length;
  }

  // Each result is a record, with the address to open and the words to mark there.
  function find(query) {
    const found = wordsOf(query).length ? candidates(wordsOf(query)) : [];
    const order = isCode(query) ? ["api", ...Object.keys(KINDS)] : Object.keys(KINDS);
    const results = found.map(({ id, score, terms }) => {
      const record = records[id], mark = found.note === "close" ? terms.join(" ") : query;
      const earned = found.note === "some" ? RANKS.code : rankOf(record, mark);
      // "Hosmer Lemeshow" asks for the test before the function `hosmer_lemeshow`.
      const yields = record.kind === "api" && !isCode(query) && words(query).length > 1;
      const rank = yields ? Math.min(earned, RANKS.taught) : earned;
      const place = earned >= RANKS.loosely ? order.indexOf(record.kind) : 0;
      return { record, url: record.url, mark, rank, place, score: score * KINDS[record.kind] * 2 ** pairs(record, query) };
    });
    // A term of the glossary brings the section that teaches it, even if it was asked for in French.
    for (const { record, rank, place } of results.filter((each) => each.rank >= RANKS.loosely && each.record.section)) {
      const section = records.find((each) => each.url === record.section);
      const { title, text } = lines(section);
      const mark = [query, ...record.names].find((name) => (title + text).includes(line(name))) ?? record.names[0];
      results.push({ record: section, url: record.see, mark, rank, place: place + 0.5, score: 0 });
    }
    const sort = () => results.sort((a, b) => b.rank - a.rank || a.place - b.place || b.score - a.score);
    for (const each of sort().filter(({ record }) => record.kind === "entry").slice(FIRST_ENTRIES)) {
      each.rank = Math.min(each.rank, RANKS.repeat);
    }
    return { note: found.note, results: sort() };
  }

  // What the book's spelling finds comes first, and then whatever is spelt just as it was typed.
  function search(query) {
    const spelling = isCode(query) ? query : respelt(query);
    const tries = [...new Set([spelling, query])].map(find), exact = tries.filter(({ note, results }) => !note && results.length);
    const kept = exact.length ? exact : tries.slice(0, 1), seen = new Set();
    const results = kept.flatMap((each) => each.results).filter(({ record }) => !seen.has(record) && seen.add(record));
    return { note: kept[0].note, results };
  }

  window.creditbook.search = search;
})();
