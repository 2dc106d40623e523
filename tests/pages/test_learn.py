import re

from verifcore.teaching.exercises import exercise


def shows(page, kind="score", **values):
    assert {name: page.text(f".st-key-experiment [data-{kind}={name}]") for name in values} == values


def test_the_table_and_its_shuffles(visit, server):
    page = visit(f"{server}/learn")
    shows(page, "result", ts="0.250", chance_hits="1.5", ets="0.189")
    page.enter("Correct negatives", "980")
    shows(page, "result", ets="0.244", ts="0.250")
    page.press("Finley")
    shows(page, "result", ts="0.228", ets="0.216", bias="1.961", sedi="0.753", bias_adjusted_ets="0.181")
    page.slide("Shuffles", "last")
    assert re.search(r"after shuffling: 1\.[78]\d.*R = 1\.82", page.text())
    page = visit(f"{server}/learn?hits=0&misses=0&false_alarms=0&correct_negatives=0")
    shows(page, "result", ts="undefined")
    assert "The table is empty" in page.text()


def test_the_next_five_lessons_and_the_glossary(visit, server):
    page = visit(f"{server}/learn?lesson=rare")
    assert "Accuracy is 99%. Hits: 0" in page.text()
    assert page.texts(".vc-badge") == ["Synthetic data"]
    page.slide("Forecast coverage", 3)
    shows(page, bias="3.00", pod="0.76", ts="0.235", ets="0.227")
    page.choose(None, "Random")
    shows(page, pod="0.03", ts="0.008", ets="0.000")

    page.choose("Lesson", "Base rate")
    shows(page, pss="0.70", ets="0.53")
    page.slide("Base rate", "last")
    shows(page, ets="0.03", pss="0.70", ts="0.80")

    page.choose("Lesson", "The double penalty")
    shows(page, ts="0.36")
    shows(visit(f"{server}/learn?lesson=double-penalty&shift=12"), ts="0.00", useful_scale="23 km")
    page.slide("Shift", "last")
    shows(page, ts="0.00", useful_scale="47 km")
    assert page.texts(".vc-errors td") == ["178", "7.4", "89", "5.3"]

    page.choose("Lesson", "FSS by hand")
    shows(page, fss="0.333")
    page.slide("Column", 1)
    assert "(6/9 − 3/9)² = 0.111" in page.text()
    page.choose("Window width", "1")
    shows(page, fss="0.154")
    page.choose("Window width", "11")
    shows(page, fss="0.899", bias="1.600")

    page.choose("Lesson", "Pooling climates")
    assert page.texts(".vc-pooling td:last-child") == ["0.00", "0.00", "0.33"]
    page.slide("wet climate", "last")
    assert page.texts(".vc-pooling td:last-child") == ["0.00", "0.00", "0.57"]

    page.choose("Lesson", "Glossary")
    assert any("Gilbert skill score" in row and "−1/3 … 1" in row for row in page.texts("tr"))
    assert page.view["lesson"] == "glossary"


def test_honesty_scores_best_and_the_cheapest_rule_follows_cost_over_loss(visit, server):
    page = visit(f"{server}/learn?lesson=probability&said=40&rule=40")
    assert "scores 0.22, which is worse than the 0.21" in page.text()
    page.slide("What you say", -1)
    assert "Saying the true 30% scores 0.21" in page.text()
    page.slide("What you say", 3)
    assert "scores 0.30" in page.text()
    page.slide("Warn from", 1)
    assert "costs 15.40 a day" in page.text()
    page.slide("Warn from", -2)
    assert "costs 14.00 a day. No rule is cheaper." in page.text()
    page.press("on the Ensemble page")
    assert page.path == "ensemble" and page.values("score", "brier")


def test_an_exercise_is_hinted_marked_solved_and_redrawn(visit, server):
    page = visit(f"{server}/learn?lesson=pooling&seed=12")
    drawn = exercise("pooling", 12)
    answer = drawn.questions[2].answer
    assert page.text(".vc-setting") == str(drawn.setting)
    page.enter("", "０", within="question_c")
    assert "each town's ETS" in page.text(".st-key-question_c .vc-caution")
    page.enter("", f"{100 * answer:.1f} %".replace(".", ","), within="question_c")
    assert page.text(".st-key-question_c .vc-good") == "Right."
    page.unfold("Worked solution", within="question_c")
    assert page.text(".st-key-question_c [data-result=ets]") == f"{answer:.3f}"

    page.choose("Lesson", "Glossary")
    assert page.select(".vc-glossary")
    page.choose("Lesson", "Pooling climates")
    assert page.select(".st-key-question_c .vc-good")

    page.press("A set of my own")
    assert (seed := int(page.view["seed"])) != 12
    assert page.text(".vc-setting") == str(exercise("pooling", seed).setting)
    assert page.typed("", within="question_c") == ""
