"""Run tasks in this process, on many cores through joblib, or on a Dask cluster."""

import itertools
import pickle
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from numbers import Integral
from typing import Any, TypeVar

from subspace_coint.errors import CointError, OptionError

Done = TypeVar("Done")

_CONNECT_SECONDS = 10
_WAIT_FOR_WORKER_SECONDS = 60
_QUIET_SECONDS = 2


def check_workers(jobs: object, scheduler: object) -> None:
    if isinstance(jobs, bool) or not isinstance(jobs, Integral) or (jobs < 1 and jobs != -1):
        raise OptionError(f"jobs must be 1 or more, or -1 for every core, but it is {jobs!r}.")
    if scheduler is None:
        return
    if jobs != 1:
        raise OptionError("jobs counts local cores and scheduler names a cluster. Give only one.")
    if not isinstance(scheduler, str) and not hasattr(scheduler, "submit"):
        raise OptionError(f"scheduler must be an address or a Dask Client, not {scheduler!r}.")


def core_count(jobs: int) -> int:
    """More processes than cores would only add memory."""
    if jobs == 1:
        return 1
    from joblib import cpu_count

    return cpu_count() if jobs == -1 else min(jobs, max(cpu_count(), 2))


def run(
    tasks: Iterable[Callable[[], Done]], *, jobs: int = 1, scheduler: Any = None
) -> Iterator[Done]:
    """The tasks' results as they come. Only a few tasks exist at a time, however many follow."""
    if scheduler is not None:
        return _on_cluster(iter(tasks), scheduler)
    if jobs != 1:
        return _on_cores(tasks, core_count(jobs))
    return map(_alone, tasks)


@contextmanager
def progress_bar(
    total: int, done: int, unit: str, show: bool | None
) -> Iterator[Callable[[int], object]]:
    """A function that advances a bar on standard error. Short runs show none, unless asked."""
    if show is False:
        yield lambda _: None
        return
    from tqdm import tqdm

    # A log file gets a line now and then, where a terminal is redrawn often.
    pause = 0.2 if sys.stderr.isatty() or "ipykernel" in sys.modules else 10.0
    delay = 0 if show else _QUIET_SECONDS
    with tqdm(
        total=total, initial=done, unit=unit, delay=delay, mininterval=pause, smoothing=0
    ) as bar:
        yield bar.update


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _alone(task: Callable[[], Done]) -> Done:
    """One BLAS thread rounds alike everywhere, and is the fastest on matrices this small."""
    with _thread_pools().limit(limits=1), warnings.catch_warnings():
        # One fit's warning would come thousands of times, and from some workers only.
        warnings.simplefilter("ignore")
        return task()


def _on_cores(tasks: Iterable[Callable[[], Done]], cores: int) -> Iterator[Done]:
    from concurrent.futures import BrokenExecutor

    from joblib import Parallel, delayed, parallel_config

    with parallel_config("loky", inner_max_num_threads=1):
        pool = Parallel(cores, return_as="generator_unordered", batch_size=1, max_nbytes=None)
    try:
        yield from pool(delayed(_alone)(task) for task in tasks)
    except pickle.PicklingError as error:
        raise _unsendable() from error
    except BrokenExecutor as error:
        raise _lost() from error


def _on_cluster(tasks: Iterator[Callable[[], Done]], scheduler: Any) -> Iterator[Done]:
    try:
        import distributed
    except ImportError:
        raise OptionError('A scheduler needs Dask: pip install "subspace-coint[dask]".') from None
    with ExitStack() as stack:
        client = scheduler
        if isinstance(scheduler, str):
            client = stack.enter_context(_connect(distributed, scheduler))
        try:
            client.wait_for_workers(1, timeout=_WAIT_FOR_WORKER_SECONDS)
        except TimeoutError:
            raise OptionError("The cluster has no workers. Start some with dask worker.") from None
        running = distributed.as_completed(loop=client.loop)
        stack.callback(running.clear)

        def refill() -> None:
            # Counted afresh, so that workers which join on the way get work too.
            room = 2 * max(sum(client.nthreads().values()), 1) - running.count()
            for task in itertools.islice(tasks, max(room, 0)):
                try:
                    running.add(client.submit(_alone, task, pure=False))
                except (TypeError, pickle.PicklingError) as error:
                    raise _unsendable() from error

        refill()
        for future in running:
            try:
                # Dask reruns the tasks of a worker that is lost.
                yield future.result()
            except (distributed.KilledWorker, distributed.CancelledError) as error:
                raise _lost() from error
            future.release()
            refill()


def _connect(distributed: Any, address: str) -> Any:
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OptionError(
            f"No Dask scheduler answers at {address!r}. Give the address that dask scheduler "
            "prints, such as tcp://HOST:8786."
        ) from error


def _unsendable() -> OptionError:
    return OptionError(
        "A method or a noise law cannot be sent to other processes: it holds an open file, a lock "
        "or the like. Create those inside the function, or run with jobs=1."
    )


def _lost() -> CointError:
    return CointError(
        "The workers died, perhaps for lack of memory. Try a smaller batch_size or fewer jobs. "
        "A study with an output folder resumes where it stopped."
    )
