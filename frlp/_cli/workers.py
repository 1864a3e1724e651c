"""The processes that share a sweep's rows. None of them outlives the command."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager

from frlp._cli.exits import UNDECIDED
from frlp_models.base.errors import Undecided


@contextmanager
def worker_pool(jobs: int) -> Iterator[Executor | None]:
    if jobs == 1:
        yield None
        return
    from concurrent.futures import ProcessPoolExecutor

    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker) as pool:
        try:
            yield pool
        except (BrokenExecutor, BrokenPipeError):
            raise Undecided("a worker process died, perhaps for lack of memory") from None
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


def _start_worker() -> None:
    # Ctrl-C reaches the workers too. They ignore it, and the command stops them.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """For a command that is killed outright, and so cannot stop its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(UNDECIDED)
