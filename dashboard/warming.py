"""Loading the libraries and the kernels while the browser is still starting.

The imports are inside the functions, so that the server starts without waiting for them.
"""

import gc
from functools import cache
from threading import Thread


@cache
def warm_up() -> Thread:
    thread = Thread(target=_score_once, name="verifcore-warm-up", daemon=True)
    thread.start()
    return thread


def wait_for_kernels() -> None:
    import streamlit as st

    from verifcore.i18n import _
    from verifcore.methods.fss.window_kernel import kernel_is_on_disk

    thread = warm_up()
    if thread.is_alive() and not kernel_is_on_disk():
        with st.spinner(_("Compiling the scoring code. This happens once, and takes some seconds.")):
            thread.join()


def _score_once() -> None:
    import numpy as np

    from dashboard.cases.catalogue import TYPHOON, load
    from verifcore.methods.fss.fraction_field import fraction_field
    from verifcore.methods.fss.fractions import fss

    typhoon = load(TYPHOON)
    typhoon.result(typhoon.settings)
    fraction_field(np.zeros((1, 1)), 1)
    fss(np.zeros((3, 3)), np.zeros((3, 3)), 1, 3)  # Fields without gaps have a kernel of their own.
    # Or every full garbage collection would walk through the libraries, and stall all visitors.
    gc.freeze()
