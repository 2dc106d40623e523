"""Jobs on a dask.distributed cluster, with its failures put into words."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

import verifcore
from verifcore.errors import InputError, require, shortage

Key = TypeVar("Key")
_CONNECT_SECONDS = 10
_SECONDS_WITHOUT_WORKERS = 30
_SECONDS_BETWEEN_CHECKS = 2


def run_on_cluster(
    address: str, jobs: Mapping[Key, Callable[..., Any]], *shared: Callable[[], Any]
) -> Iterator[tuple[Key, Any]]:
    """Outcomes as they are finished. A job that kills its workers, or that their system fails, gives an InputError.

    Every job is called with the results of `shared`, which are sent only once.
    """
    distributed = require("distributed", "cluster")
    silent = InputError(
        "No Dask scheduler answers at {address}. Start one with “dask scheduler”, or leave the address out.",
        address=address,
    )
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise silent from None
    with client:
        try:
            sent = [client.submit(each, pure=False) for each in shared]
            yield from _outcomes(distributed, client, jobs, sent)
        except ImportError:
            raise InputError(
                "Install verifcore {version} for the Dask scheduler and every worker, then try again.",
                version=verifcore.__version__,
            ) from None
        except (OSError, CancelledError, RuntimeError, distributed.client.ClosedClientError) as error:
            if isinstance(error, RuntimeError) and client.status == "running":
                raise
            raise silent from None


def _outcomes(
    distributed: Any, client: Any, jobs: Mapping[Key, Callable[..., Any]], sent: list[Any]
) -> Iterator[tuple[Key, Any]]:
    waiting = {client.submit(job, *sent, pure=False): key for key, job in jobs.items()}
    finished: SimpleQueue[Any] = SimpleQueue()
    for future in waiting:
        future.add_done_callback(finished.put)
    while waiting:
        try:
            future = finished.get(timeout=_SECONDS_BETWEEN_CHECKS)
            outcome = future.result(timeout=_SECONDS_WITHOUT_WORKERS)
        except Empty:
            _require_workers(client)
            continue
        except (OSError, MemoryError) as error:
            if future.status == "error":  # The job itself raised it.
                outcome = shortage(error) or InputError(
                    "This period failed on its worker ({reason}). Check that the workers can reach its files, then try again.",
                    reason=f"{type(error).__name__}: {error}".strip(": "),
                )
            elif isinstance(error, TimeoutError):  # Its worker died with the result, so it is being redone.
                _require_workers(client)
                finished.put(future)
                continue
            else:
                raise
        except distributed.KilledWorker:
            outcome = InputError(
                "Every worker that took this period died. Check its files and the workers' memory."
            )
        yield waiting.pop(future), outcome
        future.release()


def _require_workers(client: Any) -> None:
    """Dask itself would wait for ever."""
    try:
        client.wait_for_workers(1, timeout=_SECONDS_WITHOUT_WORKERS)
    except TimeoutError:
        raise InputError(
            "The Dask scheduler has no workers. Start some with “dask worker”, then try again."
        ) from None
