"""Where independent solves run: in this process, in worker processes, or on a Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from importlib import import_module

from ..instances.arguments import whole
from ..instances.errors import InputError
from .workers import Workers

MOST_JOBS = 1024
_CONNECTION_SECONDS = 10


@contextmanager
def open_executor(jobs: int = 1, scheduler: str | None = None) -> Iterator[Executor | None]:
    """The executor that `--jobs` or `--scheduler` asks for, or None to work in this process."""
    whole("--jobs", jobs, 1, MOST_JOBS)
    if scheduler is not None and jobs > 1:
        raise InputError("--jobs and --scheduler exclude each other: a cluster has its own number of workers")
    if scheduler is not None:
        with _cluster(scheduler) as executor:
            yield executor
    elif jobs == 1:
        yield None
    else:
        workers = Workers(jobs)
        try:
            yield workers
        finally:
            workers.kill()


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError("--scheduler needs Dask: install routeproof with its extra, routeproof[dask]") from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler: needs an address, such as tcp://127.0.0.1:8786")
    try:
        client = distributed.Client(address, timeout=_CONNECTION_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: cannot connect: {error}") from None
    with client:
        yield client.get_executor(pure=False)
