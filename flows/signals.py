"""Ending a command promptly on Ctrl-C or SIGTERM.

Python handles a signal only between two statements of the main thread, and then waits for the other
threads, so a compiled stage would run on to its end. Nothing is lost by cutting one short: files
take their names only when they are whole.
"""

import os
import signal
import socket
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import copy_context
from threading import Thread

SECONDS_TO_UNWIND = 1.0
SECONDS_FOR_LAST_WORDS = 2.0
_SHOW_CURSOR = b"\x1b[?25h\n"

_last_words: list[Thread] = []


def end_promptly() -> None:
    """From now on, the process ends soon after either signal, whatever its threads are doing."""
    listener, bell = socket.socketpair()
    bell.setblocking(False)
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    signal.set_wakeup_fd(bell.fileno(), warn_on_full_buffer=False)
    Thread(target=_watch, args=(listener, bell), daemon=True).start()


def end_in_own_time() -> None:
    """For a command that has processes of its own to stop: either signal acts as Ctrl-C."""
    signal.set_wakeup_fd(-1)
    # A shell's background job ignores SIGINT. Its children would inherit that, and never stop.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)


@contextmanager
def last_words(tell: Callable[[], object]) -> Iterator[None]:
    """Call `tell` if the process is cut short in this block, or after the signal has ended it."""
    speaker = Thread(target=copy_context().run, args=(tell,), daemon=True)
    _last_words.append(speaker)
    try:
        yield
    except Exception:
        _last_words.remove(speaker)
        raise
    _last_words.remove(speaker)


def _watch(listener: socket.socket, kept_open: socket.socket) -> None:
    while (number := listener.recv(1)[0]) not in (signal.SIGINT, signal.SIGTERM):
        pass
    time.sleep(SECONDS_TO_UNWIND)
    for speaker in _last_words[-1:]:
        speaker.start()
        speaker.join(SECONDS_FOR_LAST_WORDS)
    with suppress(OSError):
        if os.isatty(2):
            os.write(2, _SHOW_CURSOR)
    os._exit(128 + number)
