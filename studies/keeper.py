"""Runs one program, and ends every process that it started when it ends, runs out of time, or loses its caller.

This file is run as a script, in a process of its own: it outlives a caller that is killed, and then tidies up. It
reads what to run as one line of JSON, and answers with another. When its standard input closes, it stops the program.
"""

import ctypes
import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

_PR_SET_CHILD_SUBREAPER = 36


def adopt_orphans() -> None:
    """On Linux, orphans become children of this process, so that even a daemon cannot slip away."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def descendants(pid: int) -> list[Any]:
    """All that a process has started, at any depth, and that still runs."""
    found = []
    with suppress(psutil.Error):
        for process in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                if process.status() != psutil.STATUS_ZOMBIE:
                    found.append(process)
    return found


def end_processes(processes: list[Any]) -> int:
    """Kill them, and say how many were still there."""
    killed = 0
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
            killed += 1
    return killed


def end_descendants(pid: int) -> None:
    while end_processes(descendants(pid)):  # one may have forked meanwhile
        time.sleep(0.005)


def _keep(order: dict[str, Any]) -> dict[str, Any]:
    adopt_orphans()
    over, ending = threading.Event(), dict[str, float]()
    with Path(order["out"]).open("wb") as out, Path(order["err"]).open("wb") as err:
        started = time.perf_counter()
        try:
            program = subprocess.Popen(
                order["words"],
                cwd=order["cwd"],
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                start_new_session=True,
            )
        except (OSError, ValueError) as error:
            return {"seconds": 0.0, "error": str(error)}

    def await_program() -> None:
        ending.update(status=program.wait(), seconds=time.perf_counter() - started)
        over.set()

    def await_caller() -> None:
        os.read(0, 1)
        over.set()

    for watch in (await_program, await_caller):
        threading.Thread(target=watch, daemon=True).start()
    over.wait(order["patience"])
    answer = {"seconds": time.perf_counter() - started} | ending
    end_descendants(os.getpid())
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(program.pid, signal.SIGKILL)
    return answer


if __name__ == "__main__":
    print(json.dumps(_keep(json.loads(sys.stdin.readline()))))
