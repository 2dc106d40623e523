import hashlib
from html.parser import HTMLParser

import pytest

import verifcore
from tests.export.odd_case import MARKUP, MODELS, REGION, TITLE
from tests.read.builders import RAIN, plain
from verifcore import results
from verifcore.cli.main import main
from verifcore.export.formats import WRITERS
from verifcore.i18n import language
from verifcore.methods.fss.statistics import unless_checked
from verifcore.results.sentences import Point, reading


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.texts.append(data)

    def values(self, attribute):
        return [attrs[attribute] for _tag, attrs in self.tags if attribute in attrs]


@pytest.fixture(scope="module")
def comparison(odd_case):
    path = odd_case.with_name("report.html")
    flags = [f"--domain={REGION}", "--intervals", "--reference=_wet", "--focus=10"]
    assert main(["report", str(odd_case), *flags, "-o", str(path)]) == 0
    return Page(path)


def test_it_holds_everything_itself_and_no_script(comparison):
    assert comparison.values("data-figure") == [
        "maps",
        "outcomes",
        "thresholds",
        "fss",
        "performance",
        "dates",
    ]
    assert [source[:19] for source in comparison.values("src")] == ["data:image/svg+xml;"] * 6
    assert not {"script", "link", "a", "iframe"} & {tag for tag, _attrs in comparison.tags}
    assert not comparison.values("onerror") and not any("url(" in text for text in comparison.texts)


def test_users_text_stays_text(comparison):
    assert comparison.texts[1] == TITLE
    assert {*MODELS, "_wet (reference)", "$f & 'g'.nc"} <= set(comparison.texts)
    assert any(REGION in text for text in comparison.texts)


def test_it_states_the_scores_the_conventions_and_the_version(comparison, odd_result):
    for model in MODELS:
        point = Point(odd_result, model, 10)
        assert {f"{point['hits']:,}", f"{point['ets']:.3f}", str(reading(point)[0])} <= set(comparison.texts)
    (unchecked,) = unless_checked(odd_result)  # A report checks the useful level against random rain itself.
    assert set(map(str, results.conventions(odd_result))) - set(comparison.texts) == {str(unchecked)}
    assert f"verifcore {verifcore.__version__}" in comparison.texts[-2]
    assert {"better", "worse"} & set(comparison.values("data-verdict"))


def test_it_lists_each_input_with_its_checksum_and_without_its_folder(comparison, odd_case):
    files = list(odd_case.parent.glob("*.nc"))
    assert len(files) == 4 and str(odd_case.parent) not in "".join(comparison.texts)
    for file in files:
        after = comparison.texts[comparison.texts.index(file.name) + 1]
        assert after == hashlib.sha256(file.read_bytes()).hexdigest()


@pytest.mark.parametrize("code", ["zh-TW", "zh-CN"])
def test_one_forecast_from_saved_statistics_in_chinese(run, odd_result, tmp_path, code):
    (saved := tmp_path / "scores.nc").write_bytes(WRITERS["netcdf"](odd_result))
    flags = ["--model", MARKUP, "--focus=25", "--lang", code, "-o", tmp_path / "report.html"]
    assert run("report", saved, *flags)[0] == 0
    page = Page(tmp_path / "report.html")
    assert page.values("lang") == [code] and page.values("data-figure") == [
        "thresholds",
        "fss",
        "performance",
        "dates",
    ]
    with language(code):
        assert set(map(str, reading(Point(odd_result, MARKUP, 25.4)))) <= set(page.texts)


def test_an_unknown_forecast_and_an_input_as_output_are_refused(run, odd_case, tmp_path):
    assert "Did you mean “_wet”" in run("report", odd_case, "--model=wet", "-o", tmp_path / "r.html")[2]
    assert "overwritten" in run("report", odd_case, "-o", odd_case)[2]
    assert not list(tmp_path.iterdir())


def test_the_heading_says_how_little_of_the_domain_was_scored(tmp_path, blank_figures):
    model, seen, report = (tmp_path / name for name in ("model.nc", "seen.nc", "report.html"))
    plain(RAIN).to_netcdf(model)
    plain(RAIN).where(lambda data: data.rain >= 3).to_netcdf(seen)
    assert main(["report", f"--forecast={model}", f"--obs={seen}", "-o", str(report)]) == 0
    assert any(text.endswith("9 points scored, 75% of the domain") for text in Page(report).texts)
