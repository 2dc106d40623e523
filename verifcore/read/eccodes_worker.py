"""The program that `eccodes_process` runs. It answers one request at a time until its input closes."""

import faulthandler
import os
import pickle
import signal
from typing import Any

PATIENCE_SECONDS = 120


def _die_after(seconds: int) -> None:
    """Even while the library is busy; 0 for never. Windows has no alarm, and needs a thread, which is slower."""
    if hasattr(signal, "alarm"):
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(seconds)
    elif seconds:
        faulthandler.dump_traceback_later(seconds, exit=True)
    else:
        faulthandler.cancel_dump_traceback_later()


def serve() -> None:
    # The library prints complaints, which must not mix with the answers.
    requests, answers = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    import eccodes

    handle = None
    while requests.peek(1):
        action, *arguments = pickle.load(requests)
        _die_after(PATIENCE_SECONDS)
        answer: Any = None
        try:
            if action == "new_from_message":
                handle = eccodes.codes_new_from_message(*arguments)
            elif action != "get" or arguments[1] is str or not eccodes.codes_is_missing(handle, arguments[0]):
                answer = getattr(eccodes, f"codes_{action}")(handle, *arguments)
        except eccodes.CodesInternalError as error:
            answer = None if action == "get" else ValueError(str(error))
        _die_after(0)
        pickle.dump(answer, answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()


if __name__ == "__main__":
    serve()
