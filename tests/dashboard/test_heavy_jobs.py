"""Heavy jobs keep within the budget and in order, light ones pass, and whoever waits is told."""

from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from queue import SimpleQueue
from threading import Event, Thread

import pytest
from streamlit.testing.v1 import AppTest

from dashboard import guards, heavy_jobs, ui
from dashboard.cases.loaded import Loaded
from verifcore import load_case
from verifcore.matching.open_case import OpenCase

GB = 1000**3
NEVER = 60


@pytest.fixture(autouse=True)
def budget(monkeypatch):
    monkeypatch.setattr(heavy_jobs, "_budget", 3 * GB)
    monkeypatch.setattr(heavy_jobs, "_REPORT_SECONDS", 0.005)
    yield
    assert not heavy_jobs._running and not heavy_jobs._waiting


class Job:
    """It runs until `end`. `first` is the first news of it: "running", or the number of jobs ahead."""

    def __init__(self, size):
        self.news, self.ended, self.cancelled = SimpleQueue(), Event(), False
        self.thread = Thread(target=self.run, args=[size], daemon=True)
        self.thread.start()
        self.first = self.news.get(timeout=NEVER)

    def run(self, size):
        try:
            with heavy_jobs.reporting_to(self.report), heavy_jobs.job(size), heavy_jobs.job(size):
                self.news.put("running")
                self.ended.wait(NEVER)
        except InterruptedError:
            pass

    def report(self, ahead):
        if self.cancelled:
            raise InterruptedError
        self.news.put(ahead)

    def until(self, news):
        while (heard := self.news.get(timeout=NEVER)) != news:
            assert heard != "running"

    def end(self):
        self.ended.set()
        self.thread.join(NEVER)


def test_jobs_share_the_budget_in_their_order_and_light_ones_pass():
    a, b, large, small, light = (Job(size) for size in (GB, GB, 9 * GB, GB, heavy_jobs.LIGHT_BYTES))
    assert [job.first for job in (a, b, large, small, light)] == ["running", "running", 2, 3, "running"]
    a.end()
    large.until(1)
    b.end()
    large.until("running")
    small.until(1)
    large.end()
    small.until(0)
    small.until("running")
    small.end()
    light.end()


def test_a_visitor_who_chooses_something_else_gives_up_the_place():
    running, leaving, last = Job(2 * GB), Job(2 * GB), Job(GB)
    assert last.first == 2
    leaving.cancelled = True
    last.until("running")
    for job in (running, leaving, last):
        job.end()


def test_a_job_that_fails_frees_its_memory():
    with pytest.raises(MemoryError), heavy_jobs.job(3 * GB):
        raise MemoryError
    assert not heavy_jobs._running


@pytest.mark.parametrize("sample", ["typhoon", "typhoon-gauges", "typhoon-ensemble"])
def test_the_size_is_known_before_reading(sample):
    opened = OpenCase(load_case(f"sample:{sample}"))
    points = {name: source.points for name, source in opened.sources.items()}
    fields = opened.fields(opened.schedule(opened.case.settings).slots[0])
    assert points == {name: field.values.size for name, field in fields.items()}


def test_what_is_known_already_needs_no_place_but_new_work_does(monkeypatch):
    loaded = Loaded(OpenCase(load_case("sample:typhoon")), "", "", "")
    settings, told = loaded.settings, SimpleQueue()
    known = loaded.pair(settings), loaded.result(settings)
    monkeypatch.setattr(heavy_jobs, "LIGHT_BYTES", 0)

    def work(method, **changes):
        with heavy_jobs.reporting_to(told.put):
            return method(settings.updated(**changes))

    with ThreadPoolExecutor(1) as visitor:
        for method, changes in [(loaded.result, {"thresholds": "7"}), (loaded.pair, {"regrid": "nearest"})]:
            full = Job(3 * GB)
            assert visitor.submit(work, loaded.result).result(NEVER) is known[1]
            assert visitor.submit(work, loaded.pair).result(NEVER) is known[0]
            new = visitor.submit(work, method, **changes)
            assert told.get(timeout=NEVER) == 1 and not new.done()
            full.end()
            new.result(NEVER)
            while told.get(timeout=NEVER):
                pass


@pytest.mark.parametrize(
    ("lang", "words"), [("en", "Waiting for memory"), ("zh-TW", "排隊"), ("zh-CN", "排队")]
)
def test_the_page_says_that_it_waits_and_then_goes_on(monkeypatch, lang, words):
    full, said, waiting = Job(3 * GB), [], ui.waiting

    def show(place, ahead):
        with monkeypatch.context() as patched:
            patched.setattr(place, "html", said.append)
            waiting(place, ahead)
        full.end()

    def heavy():
        with heavy_jobs.job(GB):
            ui.say("Done")

    monkeypatch.setattr(ui, "waiting", show)
    monkeypatch.setattr("dashboard.page._screen", lambda _path: heavy())
    page = AppTest.from_file(str(files("dashboard") / "app.py"), default_timeout=NEVER)
    page.query_params["lang"] = lang
    assert any("Done" in each.proto.body for each in page.run().get("html"))
    assert words in said[0] and "1" in said[0]


@pytest.mark.parametrize(("stated", "limited"), [("1000000\n", True), ("max\n", False)])
def test_a_container_has_only_its_own_memory(monkeypatch, tmp_path, stated, limited):
    (tmp_path / "memory.max").write_text(stated)
    monkeypatch.setattr(guards, "_CONTAINER_LIMIT", tmp_path / "memory.max")
    assert (guards._memory() == 1_000_000) == limited
