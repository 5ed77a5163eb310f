"""A search lands on its answer."""

import json
import re
import shutil
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from creditbook import paths

# Types each query into the search page, and gives the first results' addresses, less the marks.
ASK = """%s.map((query) => {
  const form = document.querySelector('.cb-search form');
  form.elements.q.value = query;
  form.requestSubmit();
  const links = [...document.querySelectorAll('#search-results a')];
  return links.map((a) => a.getAttribute('href').replace(/^chapters.|\\.html\\?[^#]*/g, ''));
})"""


def ask(reader, queries):
    reader.open("search.html")
    # A browser limits how often a page may rewrite its address.
    reader.read("(history.replaceState = () => {}, null)")
    return dict(zip(queries, reader.read(ASK % json.dumps(list(queries))), strict=True))


def test_each_name_of_the_glossary_finds_its_entry_in_the_first_three(reader, site):
    headwords = re.findall(r"(?m)^(.+)\n: ", (paths.CHAPTERS / "glossary.md").read_text("utf-8"))
    anchors = re.findall(r'<dt id="(.*?)"', (site / "chapters/glossary.html").read_text("utf-8"))
    wanted = [
        (name.strip(), f"glossary#{anchor}")
        for headword, anchor in zip(headwords, anchors, strict=True)
        for name in re.split(r"[,·()*]", headword)
        if name.strip()
    ]
    assert len(wanted) > 400
    found = ask(reader, dict(wanted))
    assert [(name, found[name][:3]) for name, entry in wanted if entry not in found[name][:3]] == []


def test_what_a_student_asks_comes_first(reader):
    evidence = ["glossary#term-weight-of-evidence", "bpce#bpce-bins"]
    first = {
        "weight of evidence": evidence,
        "WoE": evidence,
        "what is the weight of evidence?": evidence,
        "wieght of evidance": evidence,
        "remboursement anticipé": ["glossary#term-prepayment", "groupama#groupama-schedule"],
        "REMBOURSEMENTS ANTICIPES": ["glossary#term-prepayment"],
        "defaut": ["glossary#term-default", "primer#primer"],
        "standardized approach": ["glossary#term-standardised-approach"],
        "how to compute expected loss": ["glossary#term-expected-loss"],
        "fit_log": ["api/scoring#creditbook.scoring.fit_logit"],
        "fit_logit": ["api/scoring#creditbook.scoring.fit_logit"],
        "scoring.auc": ["api/scoring#creditbook.scoring.auc"],
        "bpce.recall": ["replication-bpce#bpce.recall"],
        "20161": [],
        "Table 27": [],
        "zzzzqq": [],
    }
    found = ask(reader, first)
    assert {query: found[query][: len(start)] for query, start in first.items()} == first
    assert any(each.startswith("replication-cpa#finding-") for each in found["Table 27"][:3])
    assert any(each.startswith("replication-cpa#cpa.") for each in found["Table 27"][:3])
    assert "replication-groupama#groupama.scale_high" in found["20161"][:3]
    assert found["zzzzqq"] == []


def test_another_spelling_finds_the_term_and_marks_it(reader):
    terms = {
        "ifrs-9": ["IFRS9", "ifrs-9"],
        "common-equity-tier-1": ["CET 1", "common equity tier I"],
        "additional-tier-1": ["AT 1"],
        "crr3": ["CRR 3"],
        "stage": ["stage2", "Stage III"],
        "tiers": ["Tier1"],
        "basel-i": ["Basel 1"],
        "basel-ii": ["Bâle 2", "basel2"],
        "basel-iii": ["Basel 3", "Bale III", "BaselIII", "Basel 4"],
        "pillars": ["Pillar II", "pilier 2"],
        "pillar-2-guidance": ["pillar II guidance"],
        "p-value": ["p-value", "p value", "pvalues"],
        "kaplan-meier-estimate": ["Kaplan Meier estimate", "kaplanmeier estimate"],
        "back-test": ["backtest", "back test", "backtesting"],
        "cut-off": ["cutoff"],
        "scorecard": ["score card", "score-cards"],
        "through-the-cycle": ["through-the-cycle", "throughthecycle"],
        "overfitting": ["over-fitting"],
        "r-squared": ["R2", "R²", "R^2", "r squared"],
        "hosmer-lemeshow-test": ["Hosmer Lemeshow"],
        "creditrisk": ["CreditRisk+"],
        "missed-default": ["type 1 error"],
        "amortisation": ["amortization"],
    }
    first = {query: f"glossary#term-{term}" for term, asked in terms.items() for query in asked}
    found = ask(reader, first)
    assert {query: found[query][0] for query in first} == first
    marked = """%s.filter((query) => {
      const [{ record, mark }] = creditbook.search(query).results;
      return !creditbook.words.matches(record.title, mark).some((span) => span.whole);
    })"""
    assert reader.read(marked % json.dumps(list(first))) == []
    left_alone = ["a PD at 1%", "Table 2 7", "IV", "a part"]
    assert reader.read(f"{json.dumps(left_alone)}.map(creditbook.respelt)") == left_alone


@pytest.mark.parametrize("engine", [True, False], ids=["with MiniSearch", "without it"])
def test_a_phrase_outranks_its_words_and_prose_outranks_code(visit, site, tmp_path, engine):
    """On records in which every count of words points the other way."""
    filler = " and so on" * 60
    records = [
        {"url": "a#code", "title": "A", "code": "bad year " * 9},
        {"url": "a#scattered", "title": "Year", "text": "A year is bad. " * 9},
        {"url": "a#phrase", "title": "C", "text": f"One bad year{filler}"},
        {"url": "a#half", "title": "Bad", "text": "bad"},
    ]
    scripts = shutil.copytree(site / "_static" / "search", tmp_path / "search")
    listed = json.dumps([{"kind": "section", **each} for each in records])
    (scripts / "records.js").write_text(f"window.creditbook = {{ records: {listed} }}")
    names = [*["minisearch/dist/umd/index"] * engine, "records", "words", "spelling", "ranking"]
    tags = "".join(f'<script src="search/{name}.js"></script>' for name in names)
    (tmp_path / "page.html").write_text(f'<meta charset="utf-8">{tags}')
    page = visit((tmp_path / "page.html").as_uri())
    order = page.evaluate("creditbook.search('bad year').results.map((each) => each.url)")
    assert order == ["a#phrase", "a#scattered", "a#code"]


@pytest.mark.parametrize("from_disk", [False, True], ids=["served", "from disk"])
def test_by_keyboard_from_the_search_box_to_the_marked_words(reader, site, from_disk):
    reader.open((site / "chapters" / "intro.html").as_uri() if from_disk else "intro", 390)
    reader.click("button.search-button")
    reader.read("(window.left = true)")
    reader.type("weight of evidence", "Enter")
    reader.arrive()
    assert "weight of evidence" in reader.text("#search-results li:nth-child(2) p")
    reader.click(".cb-search input")
    reader.read("(window.left = true)")
    reader.type("ArrowDown", "ArrowDown", "Enter")
    reader.arrive()
    reader.sees("h2 > mark")
    assert reader.text("h2 > mark") == "weight of evidence"


@pytest.mark.parametrize(
    ("query", "marked"),
    [
        ("Either the bank takes good collateral", ".solution mark.cb-phrase"),
        ("bpce.recall", ".cb-entry[open] mark"),
        ("fit_hazard", "dt:target mark"),
        ("Bâle 2", "#term-basel-ii:target mark.cb-phrase"),
        ("pondération", "dt:target mark"),
    ],
)
def test_a_result_opens_unfolded_with_its_words_in_view(reader, query, marked):
    reader.open(f"search.html?q={quote(query)}", 390)
    reader.follow("#search-results a")
    reader.sees(marked)


def test_a_query_stays_text_and_the_list_follows_the_typing(visit):
    query = '<img src=x onerror="alert(1)"> \\( $& [default'
    page = visit(f"search.html?q={quote(query)}")
    status, results = page.locator(".cb-search output"), page.locator("#search-results li")
    expect(status).to_contain_text(query)
    assert page.locator("article img").count() == 0
    page.get_by_role("searchbox").fill("capital")
    expect(status).to_have_text(re.compile(r"\d+ results: capital"))
    assert page.url.endswith("search.html?q=capital")
    page.get_by_role("button", name="More results").click()
    expect(results).to_have_count(40)
    expect(results.nth(20).locator("a")).to_be_focused()
    page.get_by_role("searchbox").fill("x" * 201)
    expect(status).to_have_text("A search takes at most 200 characters.")
    page = visit(f"chapters/primer.html?mark={quote(query)}#primer")
    expect(page.locator("article mark", has_text="default").first).to_have_text("default")
    assert page.locator("article img").count() == 0


def test_every_record_has_its_place(site):
    script = (site / "_static/search/records.js").read_text("utf-8")
    records = json.loads(script.partition("records: ")[2].removesuffix(" };\n"))
    kinds = {"section", "exhibit", "term", "finding", "entry", "api"}
    assert {record["kind"] for record in records} == kinds
    assert all("section" in record for record in records if record["kind"] == "term")
    pages = {record["url"].partition("#")[0] for record in records}
    places = {
        f"{page}#{anchor}"
        for page in pages
        for anchor in re.findall(r' id="([^"]*)"', (site / page).read_text("utf-8"))
    }
    assert {record["url"] for record in records} <= places
