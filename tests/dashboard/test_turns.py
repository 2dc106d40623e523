"""Runs of the page go one at a time, but none can hold up the rest."""

import asyncio
import time
from concurrent.futures import ThreadPoolExecutor
from threading import Thread
from types import SimpleNamespace

import pytest
from streamlit.runtime.app_session import AppSession

from dashboard import heavy_jobs, turns

NEVER = 60


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(turns, "_LONGEST_TURN_SECONDS", 10 * NEVER)
    yield
    assert not turns._line


def visit(name, served):
    def run():
        with turns.in_turn():
            served.append(name)

    thread = Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive() and thread.ident not in turns._line:
        time.sleep(0.001)
    return thread


def test_runs_go_in_the_order_of_their_coming_even_after_a_failure():
    served = []
    with pytest.raises(KeyError), turns.in_turn():
        visitors = [visit(number, served) for number in range(8)]
        assert not served
        raise KeyError
    visitors[-1].join(NEVER)
    assert served == list(range(8))


def test_a_slow_run_is_passed(monkeypatch):
    monkeypatch.setattr(turns, "_LONGEST_TURN_SECONDS", 0.01)
    served = []
    with turns.in_turn():
        visit("quick", served).join(NEVER)
        assert served == ["quick"]


def test_a_heavy_job_gives_up_its_turn():
    served = []
    with turns.in_turn(), heavy_jobs.job(heavy_jobs.LIGHT_BYTES + 1):
        visit("light", served).join(NEVER)
        assert served == ["light"]


@pytest.mark.parametrize("the_run_ends", [True, False])
def test_parts_are_sent_in_batches_and_in_order(monkeypatch, capsys, the_run_ends):
    monkeypatch.setattr(AppSession, "_call_soon_on_event_loop", AppSession._call_soon_on_event_loop)
    monkeypatch.setattr(turns, "_BATCH_SECONDS", 10 * NEVER if the_run_ends else 0.01)
    turns.send_in_batches()
    sent = []

    def send(part):
        session = SimpleNamespace(_event_loop=asyncio.get_running_loop())
        AppSession._call_soon_on_event_loop(session, lambda: sent.append(int(part)))

    async def arrived(count):
        while len(sent) < count:
            await asyncio.sleep(0)

    async def run():
        with turns.in_turn():
            send(1)
            await arrived(1)
            for part in (2, "broken", 3):
                send(part)
            if not the_run_ends:
                await arrived(3)
                return
            await asyncio.sleep(0.01)
            assert sent == [1]
        send(4)
        await arrived(4)

    with ThreadPoolExecutor() as apart:  # Playwright may be running a loop in this thread.
        apart.submit(asyncio.run, asyncio.wait_for(run(), NEVER)).result()
    assert sent == [1, 2, 3, 4][: 3 + the_run_ends]
    assert "A message to a page failed" in capsys.readouterr().err


def test_a_run_that_sleeps_through_its_turn_is_still_served():
    served = []
    with turns.in_turn():
        late = visit("late", served)
        with turns._changed:  # It cannot wake meanwhile, as on a busy machine.
            turns.give_way()
            turns._leave(late.ident)
    late.join(NEVER)
    assert served == ["late"]
