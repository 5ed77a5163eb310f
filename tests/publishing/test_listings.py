"""Lines are marked for a phone, and stay the same lines."""

from lxml import html

from creditbook.publishing.site.listings import fitted

SENTENCE = (
    "Scores below 200 put 11.9% of the contracts in stage 2, which holds 48% of the defaults."
)
TABLE = "By hand:         weighted 0.112, floored 0.398\nFrom creditbook: weighted 0.112"
CODE = "if a &lt; b:\n    total = first_amount + second_amount  # in euros\n\nprint(total)\n"


def test_code_wraps_from_its_own_indent_and_keeps_its_text():
    block = f"<pre><code>{CODE}</code></pre>"
    marked = html.fromstring(fitted(block))
    assert marked.text_content() == html.fromstring(block).text_content()
    assert [line.get("style") for line in marked.find_class("cb-line")] == ["--indent:4ch"]
    assert marked.find_class("cb-scroll") == []


def test_printed_columns_scroll_together_and_a_sentence_beside_them_wraps():
    printed = f"{SENTENCE}\n{TABLE}\n"
    block = f'<div class="output stream"><div class="highlight"><pre>{printed}</pre></div></div>'
    marked = html.fromstring(fitted(block))
    assert marked.text_content() == printed
    assert [each.text for each in marked.find_class("cb-scroll")] == [TABLE]
    assert [each.text for each in marked.find_class("cb-line")] == [SENTENCE]
