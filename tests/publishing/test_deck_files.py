"""How a Markdown file and a few small chapters become a deck."""

import json

import jupytext
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_output

from creditbook import InputError, paths
from creditbook.publishing.slides import extension
from creditbook.publishing.slides.chapter import Chapter, check_deck
from creditbook.publishing.slides.deck import deck_html
from creditbook.publishing.slides.numbers import NUMBERS, lacks_numbers, numbers_for
from creditbook.publishing.slides.plans import plan_of
from creditbook.publishing.slides.source import parse_deck

CHAPTER = """\
# %% label="inputs"
rate = 0.05
owed = 100
for year in range(2):
    owed *= 1 + rate
print(owed)

# %% tags=["hide-input"] label="loss"
year = 2030
"""
DECK = """\
# A loan
@chapter loan

*Should it lend?*

## The odds

BODY

## The loss
@ask How
large?
@show loss
@notes
It is small, at {eval}`rate`.
"""
PLAN = """\
### Week 3: a loan

| Minutes | Slides | In class |
|---|---|---|
| 25 | {slides}`Odds <loan the-odds>` | Run {cell}`the sum <loan total>`. |

Mistakes that the exercises' checks name:

- Giving a percent.

Others to listen for:

- Forgetting the cost.

### Week 4: another loan

- Giving up.
"""
FIGURE = (
    '<figure class="cb-figure"><svg viewBox="0 0 460 266"></svg>'
    '<figcaption><span class="cb-tag">Synthetic data</span> Losses.</figcaption></figure>'
)


@pytest.fixture
def build(tmp_path, monkeypatch):
    """Makes the deck with this body on its second slide. Each chapter ran with its `rates`."""
    monkeypatch.setattr(paths, "SLIDES", tmp_path)

    def run(body="Text", figure=FIGURE, **rates):
        text = DECK.replace("BODY", body)
        (tmp_path / "loan.md").write_text(text, "utf-8")
        rates = {"loan": "5%"} | rates
        chapters = {name: Chapter(name, executed(name, rates[name], figure)) for name in rates}
        html = deck_html(parse_deck("loan", text), chapters, plan_of("loan", PLAN), reveal=True)
        return BeautifulSoup(html, "html.parser")

    return run


def executed(name, rate="5%", figure=FIGURE):
    page = jupytext.reads(CHAPTER, fmt="py:percent")
    page.metadata[NUMBERS] = numbers_for(name, {"rate": rate})
    page.cells[0].outputs = [new_output("stream", text="<110.25>\n")]
    shown = [figure, "<p>Said.</p>"]
    page.cells[1].outputs = [new_output("display_data", data={"text/html": h}) for h in shown]
    return page


def texts(deck, selector):
    return [each.text.strip() for each in deck.select(selector)]


def test_a_slide_has_its_own_words_and_the_numbers_of_the_run(build):
    body = "At {eval}`rate`, the **odds** are $p_a / (1 - p_a)$.\n\n$$\na < b\n$$"
    assert texts(build(body, loan="<b>*7%*"), "#the-odds .prose") == [
        r"At <b>*7%*, the odds are \(p_a / (1 - p_a)\).",
        "\\[\na < b\n\\]",
    ]


def test_one_slide_may_draw_on_two_chapters(build):
    body = "{eval}`rate`\n@chapter bond\n{eval}`rate`\n@chapter loan"
    assert texts(build(body, bond="9%"), "#the-odds .prose") == ["5%", "9%"]


def test_code_and_outputs_are_taken_by_label(build):
    deck = build("@code inputs owed\n@show loss 2\n@code loss")
    assert texts(deck, "#the-odds .words > *") == [
        "owed = 100\nfor year in range(2):\n    owed *= 1 + rate",
        "Said.",
        "year = 2030",
    ]


def test_inputs_and_results_stand_under_their_labels(build):
    body = "@given\nRate, $r$: {eval}`rate` a year\nOdds: 1: 4\n@ask So?\n\n@result\nLoss: <b>"
    deck = build(body)
    assert texts(deck, ".given:not(.answer) dt") == [r"Rate, \(r\)", "Odds"]
    assert texts(deck, ".given dd") == ["5% a year", "1: 4"]
    assert texts(deck, ".result.answer :is(dt, dd)") == ["Loss", "<b>"]


def test_a_comment_on_a_line_of_its_own_is_not_shown(build):
    assert build("<!-- solutions -->\n\nText\n\n<!-- /solutions -->") == build("Text")


def test_fenced_code_is_neither_a_heading_nor_an_instruction(build):
    assert texts(build("```\n# Cached\n\n@cache\n```"), "#the-odds pre") == ["# Cached\n\n@cache"]


def test_a_question_hides_the_result_but_not_its_label(build):
    deck = build()
    assert texts(deck, "#the-loss .question") == ["How large?"]
    assert texts(deck, "#the-loss .answer") == ["Losses.", "Said.", ""]
    assert deck.select_one("#the-loss > span.fragment")
    assert [each.parent.name for each in deck.select(".cb-tag")] == ["footer"]
    assert texts(build("@synthetic"), "#the-odds .cb-tag") == ["Synthetic data"]
    assert not build("@ask Who would lend?").select("#the-odds .fragment")


def test_each_pause_and_the_answer_take_one_press(build):
    deck = build("A\n@pause\nB\n@ask Why?\n@pause\nC\n@pause\nD")
    steps = [
        (each.text, each["data-fragment-index"]) for each in deck.select("#the-odds .fragment")
    ]
    assert steps == [("B", "1"), ("Why?", "1"), ("D", "3"), ("", "2")]
    assert texts(deck, "#the-odds .answer") == ["C", "D"]


@pytest.mark.parametrize(
    "drawn",
    [
        '{}<svg class="cb-narrow" viewBox="0 0 260 400"></svg>',
        '<label class="cb-enlarge"><span><input type="checkbox"></span><span>{}</span></label>',
    ],
)
def test_what_a_figure_holds_for_phones_is_left_out(build, drawn):
    wide = '<svg viewBox="0 0 460 266"></svg>'
    assert build(figure=FIGURE.replace(wide, drawn.format(wide))) == build()


def test_the_notes_are_the_lesson_plan_and_then_the_decks_own(build):
    notes = [texts(each, "p") for each in build().select(".notes")]
    assert notes[:2] == [[], ["Odds (25 minutes). Run the sum."]]
    assert notes[2] == [
        "Odds (continued). Run the sum.",
        "Mistake to expect. Giving a percent.",
        "Mistake to expect. Forgetting the cost.",
        "It is small, at 5%.",
    ]


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("@show gain", 'loan.py has no code cell with label="gain"'),
        ("{eval}`round(rtae)`", "loan.py has no variable 'rtae'"),
        ("{eval}`year`", "sets 'year' in 2 cells"),
        ("{eval}`sum(n * year for n in (1, 2))`", "sets 'year' in 2 cells"),
        ("{eval}`rate +`", "is not Python"),
        ("{eval}`rate.mean`", "gives AttributeError"),
        ("@code inputs paid", "does not set 'paid'"),
        ("@code inputs owed rate", "sets 'rate' before 'owed'"),
        ("@show inputs", "0 outputs for @show"),
        ("@given\n5%", "Each line under @given reads `label: value`"),
        ("@show loss 3", "2 outputs for @show"),
        ("@show loss 1 1", "one figure"),
        ("@exercise anova-f", "no exercise 'anova-f'"),
        ("{cite:t}`nobody`", "no work or section 'nobody'"),
        ("@shwo loss", "@shwo"),
        ("@show", "needs something"),
        ("@notes Go slowly.", "stands alone"),
        ("@notes\n@show loss", "only Markdown"),
        ("@ask Why?\n@ask How?", "one question"),
        ("## The Odds", "Another slide has this title"),
        ("## At {eval}`rate`", "cannot hold"),
    ],
)
def test_a_fault_is_explained_with_its_deck_and_line(build, body, said):
    with pytest.raises(InputError, match=f"slides/loan.md, line [89]: .*{said}"):
        build(body)


def test_the_plan_may_not_link_to_a_slide_that_is_gone():
    with pytest.raises(InputError, match="md: The lesson plan links to 'the-odds'"):
        deck_html(parse_deck("loan", "# A loan"), {}, plan_of("loan", PLAN), reveal=True)


def test_a_deck_must_say_its_chapter():
    with pytest.raises(InputError, match="line 2: Say above which chapter"):
        check_deck(parse_deck("loan", "# A loan\n@show loss"), {})


def test_a_chapter_runs_again_for_a_new_number_and_not_for_new_words(build, tmp_path):
    build()
    stored = tmp_path / "stored.ipynb"
    stored.write_text(json.dumps(executed("loan")))
    build("Other words.")
    assert not lacks_numbers("loan", stored)
    build("{eval}`rate * 2`")
    assert lacks_numbers("loan", stored)


def test_the_build_writes_the_decks_that_it_can_and_names_the_rest(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(extension, "executed_page", executed)
    monkeypatch.setattr(paths, "SLIDES", tmp_path)
    monkeypatch.setenv("CREDITBOOK_DOWNLOADS", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    for name, chapter in {"built": "lgd", "left-out": "cpa", "wrong": "lgdd"}.items():
        (tmp_path / f"{name}.md").write_text(DECK.replace("@chapter loan", f"@chapter {chapter}"))

    def built():
        (wrong,) = extension.write_decks(["lgd"], tmp_path)
        assert wrong.startswith("slides/wrong.md: @chapter") and "lgdd" in wrong
        assert [file.name for file in (tmp_path / "slides").iterdir()] == ["built.html"]
        return (tmp_path / "slides" / "built.html").read_text("utf-8")

    assert "reveal.js" not in built()
    assert "will read as one long page" in capsys.readouterr().err
    (tmp_path / "_static" / "slides" / "reveal.js").mkdir(parents=True)
    assert "reveal.js" in built()
