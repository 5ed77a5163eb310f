"""What a reader can press, move and type."""

import pytest
from playwright.sync_api import expect

from creditbook.cases import CASES


@pytest.mark.parametrize("case", CASES)
def test_sliders_quiz_and_solutions_work_by_keyboard(visit, case):
    page = visit(case)
    sliders = page.locator(".cb-slider").all()
    assert sliders
    for slider in sliders:
        for control in slider.locator("input").all():
            start, seen = control.input_value(), set()
            for key in ("Home", "End"):
                control.press(key)
                seen.add(slider.locator("dl").inner_text())
            assert len(seen) == 2
            control.fill(start)

    question = page.locator(".cb-quiz fieldset").first
    for verdict in (".cb-wrong", ".cb-right"):
        option = question.locator(f"div:has(> {verdict})").first
        expect(option.locator("p")).to_be_hidden()
        option.locator("input").press("Space")
        expect(question.locator("p:visible")).to_have_text(option.locator("p").text_content())

    solution = page.locator(".solution").first
    folded = solution.bounding_box()["height"]
    solution.locator("button.toggle-button").press("Enter")
    expect(solution).not_to_contain_class("toggle-hidden")
    assert folded < 80 < solution.bounding_box()["height"]


def test_a_tap_on_a_phone_moves_delsols_grade(visit):
    slider = visit("credit-populaire", width=390, has_touch=True).locator(".cb-slider")
    expect(slider.locator("dd")).to_have_text(["1.30", "21.5%", "B", "Accept", "9.50%"])
    equity = slider.locator("input").first
    equity.tap(position={"x": equity.bounding_box()["width"] - 2, "y": 14})
    # 42 more points of AF: 1 / (1 + exp(1.2971 + 42 × 0.0388)).
    expect(slider.locator("dd")).to_have_text(["2.93", "5.1%", "A", "Accept", "4.50%"])


# The dot's place on the chart that shows, read off the labels of its axes.
DOT = """(() => {
  const svg = [...document.querySelectorAll('.cb-slider svg')].find((e) => e.checkVisibility());
  const middle = (e, b = e.getBoundingClientRect()) => [b.x + b.width / 2, b.y + b.height / 2];
  const at = (text) => middle([...svg.querySelectorAll('text')].find((e) => e.innerHTML === text));
  const dot = middle(svg.querySelector('.cb-trace'));
  const share = (low, high, i) => (dot[i] - at(low)[i]) / (at(high)[i] - at(low)[i]);
  return [2 * share('0.0', '2.0', 0), 0.4 * share('0%', '40%', 1)];
})()"""


@pytest.mark.parametrize("width", [390, 1300])
def test_every_control_of_a_chapter(reader, width):
    reader.open("credit-populaire", width)

    assert reader.read(DOT) == pytest.approx([1.30, 0.215], abs=0.015)
    reader.click(".cb-slider input")
    reader.type("End")
    assert reader.text(".cb-slider dd") == "2.93"
    assert reader.read(DOT) == pytest.approx([2.93, 0.051], abs=0.015)

    # The middle of the bar is on the exercise's name.
    reader.click(".solution .admonition-title")
    reader.until("document.querySelector('.solution .admonition-title + *').offsetHeight > 10")
    assert reader.read("location.hash") == ""
    reader.click(".solution button.toggle-button")
    reader.until("document.querySelector('.solution').matches('.toggle-hidden')")

    for fold in ("details.hide", ".cb-hint", ".cb-answer"):
        reader.click(f"{fold} > summary")
        reader.until(f"document.querySelector('{fold}[open]') !== null")
    reader.click(".cb-quiz label:has(+ .cb-right)")
    assert reader.read("document.querySelector('.cb-right').offsetHeight") > 0
    reader.click("div.cell_input button.copybtn")

    for _ in range(3):
        mode = reader.read("document.documentElement.dataset.mode")
        reader.click("button.theme-switch-button")
        assert reader.read("document.documentElement.dataset.mode") != mode

    reader.follow("a.cb-api")
    reader.sees("dt:target")


def test_the_drawers_of_a_phone_close_on_what_was_chosen(reader):
    reader.open("cpa", 390)
    reader.click("button.secondary-toggle")
    reader.click("dialog[open] .toc-h2:nth-child(4) > a")
    reader.until("!document.querySelector('dialog[open]')")
    reader.sees("section:target > h2")

    small = reader.read("document.querySelector('.cb-enlarge svg').getBoundingClientRect().width")
    reader.click(".cb-enlarge svg")
    large = reader.read("document.querySelector('.cb-enlarge svg').getBoundingClientRect().width")
    assert small < 390 < large

    reader.click("button.primary-toggle")
    reader.follow("dialog[open] a[href='bpce.html']")
    reader.follow("a.right-next")
    assert reader.read("location.pathname").endswith("/groupama.html")


def test_the_contents_follow_the_scroll_on_a_desktop(reader):
    reader.open("primer")
    sections = reader.read("[...document.querySelectorAll('.toc-h2 > a')].map((a) => a.hash)")
    for section in (sections[2], sections[0], sections[1]):
        # Into the middle of the section, so that its heading never crosses the screen.
        top = f"document.querySelector('{section}').getBoundingClientRect().top"
        reader.read(f"scrollBy({{top: {top} + 60, behavior: 'instant'}})")
        reader.until(f"document.querySelector('.page-toc a.active')?.hash === '{section}'")
    reader.click(f".page-toc a[href='{sections[2]}']")
    reader.sees(f"{sections[2]} > h2")
    reader.click("button.primary-toggle")
    reader.until("document.querySelector('.pst-sidebar-hidden') !== null")


def test_a_folded_table_and_the_ledgers_filters(reader):
    reader.open("replication-bpce", 390)
    reader.click("details.cb-table:has(tr > :nth-child(9)) > summary")
    reader.until("document.querySelector('details[open] .cb-overflows.cb-goes-on') !== null")
    reader.read("document.querySelector('details[open] .cb-overflows').scrollBy(999, 0)")
    reader.until("!document.querySelector('details[open] .cb-goes-on')")

    reader.click(".cb-filters input")
    reader.type("bpce.recall")
    reader.click(".cb-entry:not([hidden]) > summary")
    assert reader.read("document.querySelector('.cb-entry[open]').id").startswith("bpce.recall")


def test_an_example_is_copied_without_prompts_and_leads_to_its_source(visit):
    page = visit("api/scoring.html", 390, permissions=["clipboard-read", "clipboard-write"])
    entry = page.locator("dl:has(> [id='creditbook.scoring.auc'])")
    entry.locator("button.copybtn").click()
    imported, call = page.evaluate("navigator.clipboard.readText()").splitlines()
    assert imported == "from creditbook import scoring"
    assert call.startswith("scoring.auc([0, 1")
    entry.get_by_role("link", name="Source").click()
    assert page.locator(":target").text_content().startswith("def auc(")


def test_wrapped_code_is_selected_as_its_own_lines(reader):
    reader.open("primer", 390)
    pairs = reader.read("""[...document.querySelectorAll('.cell pre:has(.cb-line, .cb-scroll)')]
      .filter((code) => code.checkVisibility())
      .map((code) => {
        getSelection().selectAllChildren(code);
        return [getSelection().toString().trim(), code.textContent.trim()];
      })""")
    assert len(pairs) > 10
    assert [selected for selected, _ in pairs] == [written for _, written in pairs]
