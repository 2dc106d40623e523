from concurrent.futures import ThreadPoolExecutor
from threading import Event

from verifcore.base.lazy import cached_property


class Slow:
    def __init__(self):
        self.begun, self.finish = Event(), Event()

    @cached_property
    def value(self):
        self.begun.set()
        return [self.finish.wait(60)]


def test_a_value_is_kept_and_never_waits_for_another_objects():
    slow, quick = Slow(), Slow()
    quick.finish.set()
    with ThreadPoolExecutor() as threads:
        waiting = threads.submit(lambda: slow.value)
        slow.begun.wait()
        assert quick.value is quick.value and not waiting.done()
        slow.finish.set()
        assert waiting.result() == [True]
