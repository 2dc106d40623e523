import re
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from tests.browser.actions import expect
from verifcore.teaching.exercises import exercise


def shows(page, kind="score", **values):
    for name, text in values.items():
        expect(page.locator(f".st-key-experiment [data-{kind}={name}]")).to_have_text(text)


def slide(page, label, *keys):
    for key in keys:
        before = page.url
        page.get_by_role("slider", name=label).press(key)
        expect(page).not_to_have_url(before)


def type_in(box, text):
    box.fill(text)
    box.press("Enter")


def open_lesson(page, title):
    page.get_by_role("radio", name=title).click()


def test_the_table_and_its_shuffles(page, server):
    page.goto(f"{server}/learn")
    shows(page, "result", ts="0.250", chance_hits="1.5", ets="0.189")
    type_in(page.get_by_role("spinbutton", name="Correct negatives"), "980")
    shows(page, "result", ets="0.244", ts="0.250")
    page.get_by_role("button", name="Finley").click()
    shows(page, "result", ts="0.228", ets="0.216", bias="1.961", sedi="0.753", bias_adjusted_ets="0.181")
    slide(page, "Shuffles", "End")
    expect(page.get_by_text(re.compile(r"after shuffling: 1\.[78]\d.*R = 1\.82"))).to_be_visible()
    page.goto(f"{server}/learn?hits=0&misses=0&false_alarms=0&correct_negatives=0")
    shows(page, "result", ts="undefined")
    expect(page.get_by_text("The table is empty")).to_be_visible()


def test_the_next_five_lessons_and_the_glossary(page, server):
    page.goto(f"{server}/learn?lesson=rare")
    expect(page.get_by_text("Accuracy is 99%. Hits: 0")).to_be_visible()
    expect(page.locator(".vc-badge")).to_have_text("Synthetic data")
    slide(page, "Forecast coverage", "ArrowRight", "ArrowRight", "ArrowRight")
    shows(page, bias="3.00", pod="0.76", ts="0.235", ets="0.227")
    page.get_by_role("radio", name="Random").click()
    shows(page, pod="0.03", ts="0.008", ets="0.000")

    open_lesson(page, "Base rate")
    shows(page, pss="0.70", ets="0.53")
    slide(page, "Base rate", "End")
    shows(page, ets="0.03", pss="0.70", ts="0.80")

    open_lesson(page, "The double penalty")
    shows(page, ts="0.36")
    slide(page, "Shift", "End")
    shows(page, ts="0.00", useful_scale="47 km")
    expect(page.locator(".vc-errors td")).to_have_text(["178", "7.4", "89", "5.3"])

    open_lesson(page, "FSS by hand")
    shows(page, fss="0.333")
    slide(page, "Column", "ArrowRight")
    expect(page.get_by_text("(6/9 − 3/9)² = 0.111")).to_be_visible()
    page.get_by_role("radio", name="11", exact=True).click()
    shows(page, fss="0.899", bias="1.600")

    open_lesson(page, "Pooling climates")
    ets = page.locator(".vc-pooling td:last-child")
    expect(ets).to_have_text(["0.00", "0.00", "0.33"])
    slide(page, "wet climate", "End")
    expect(ets).to_have_text(["0.00", "0.00", "0.57"])

    open_lesson(page, "Glossary")
    expect(page.get_by_role("row", name="Gilbert skill score")).to_contain_text("−1/3 … 1")
    expect(page).to_have_url(re.compile("lesson=glossary"))


def test_honesty_scores_best_and_the_cheapest_rule_follows_cost_over_loss(page, server):
    page.goto(f"{server}/learn?lesson=probability&said=40&rule=40")
    expect(page.get_by_text("scores 0.22, which is worse than the 0.21")).to_be_visible()
    slide(page, "What you say", "ArrowLeft")
    expect(page.get_by_text("Saying the true 30% scores 0.21")).to_be_visible()
    slide(page, "Warn from", "ArrowLeft")
    expect(page.get_by_text("costs 14.00 a day. No rule is cheaper.")).to_be_visible()
    page.get_by_role("button", name="on the Ensemble page").click()
    expect(page).to_have_url(re.compile("/ensemble"))
    expect(page.locator("[data-score=brier]")).to_be_visible()


def test_an_exercise_is_hinted_marked_solved_and_redrawn(page, server):
    page.goto(f"{server}/learn?lesson=pooling&seed=12")
    drawn = exercise("pooling", 12)
    answer, question = drawn.questions[2].answer, page.locator(".st-key-question_c")
    expect(page.locator(".vc-setting")).to_have_text(str(drawn.setting))
    type_in(question.get_by_role("textbox"), "０")
    expect(question.locator(".vc-caution")).to_contain_text("each town's ETS")
    type_in(question.get_by_role("textbox"), f"{100 * answer:.1f} %".replace(".", ","))
    expect(question.locator(".vc-good")).to_have_text("Right.")
    question.get_by_text("Worked solution").click()
    expect(question.locator("[data-result=ets]")).to_have_text(f"{answer:.3f}", use_inner_text=True)

    open_lesson(page, "Glossary")
    expect(page.locator(".vc-glossary")).to_be_visible()
    open_lesson(page, "Pooling climates")
    expect(question.locator(".vc-good")).to_be_visible()

    page.get_by_role("button", name="A set of my own").click()
    expect(page).not_to_have_url(re.compile(r"seed=12\b"))
    seed = int(parse_qs(urlsplit(page.url).query)["seed"][0])
    expect(page.locator(".vc-setting")).to_have_text(str(exercise("pooling", seed).setting))
    expect(question.get_by_role("textbox")).to_be_empty()


def test_the_worksheet_prints_on_three_pages_and_the_key_on_a_fourth(page, server):
    page.goto(f"{server}/learn?lesson=fss&seed=12&lang=zh-TW")
    with page.expect_download() as download:
        page.locator(".st-key-exercise .stDownloadButton button").click()
    assert download.value.suggested_filename == "worksheet-12.html"
    page.goto("about:blank")
    page.set_content(Path(download.value.path()).read_text(encoding="utf-8"))
    expect(page.locator("html")).to_have_attribute("lang", "zh-TW")
    expect(page.locator(".answer").first).to_have_text(f"{exercise('table', 12).questions[0].answer:.2f}")
    expect(page.locator(".key")).to_have_css("break-before", "page")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 4
