# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio does not tell a block: which flowgraph runs it, and why it is being stopped.

lock() stops a block just as stop() does, and yet must not end its files. And a flowgraph with
a Python block hangs or aborts if it is collected while it runs, as when a program simply ends.
So from the making of the first sink, four methods of `gr.top_block` report here. They do what
they did before, and a flowgraph with no sink is not otherwise touched.
"""

import atexit
import contextlib
import functools
import weakref
from collections.abc import Callable, Iterator
from typing import Any, Protocol

from gnuradio import gr


class Block(Protocol):
    def _end_if_stopped(self) -> bool:
        """Completes its work unless it is running, and returns whether it did."""


_starting: list[gr.top_block] = []  # those that are now calling their blocks' start()
_blocks: dict[gr.top_block, set[Block]] = {}  # this also keeps them from being collected
_locks: weakref.WeakKeyDictionary[gr.top_block, int] = weakref.WeakKeyDictionary()


def enrol(block: Block) -> None:
    """For a block's start()."""
    for flowgraph in _starting.copy():
        _blocks.setdefault(flowgraph, set()).add(block)


def is_locked(block: Block) -> bool:
    """Whether it was stopped only to be started again. If it is not, it is told so at unlock()."""
    return any(block in blocks and _locks.get(top) for top, blocks in _blocks.copy().items())


def _end_stopped_blocks(flowgraph: gr.top_block) -> None:
    blocks = _blocks.get(flowgraph, set())
    blocks -= {block for block in blocks.copy() if block._end_if_stopped()}


@contextlib.contextmanager
def _start(flowgraph: gr.top_block) -> Iterator[None]:
    _starting.append(flowgraph)
    try:
        yield
    finally:
        _starting.remove(flowgraph)


@contextlib.contextmanager
def _lock(flowgraph: gr.top_block) -> Iterator[None]:
    _locks[flowgraph] = _locks.get(flowgraph, 0) + 1
    yield


@contextlib.contextmanager
def _unlock(flowgraph: gr.top_block) -> Iterator[None]:
    try:
        with _start(flowgraph):
            yield
    finally:
        _locks[flowgraph] = max(_locks.get(flowgraph, 0) - 1, 0)
        if not _locks[flowgraph]:
            _end_stopped_blocks(flowgraph)


@contextlib.contextmanager
def _wait(flowgraph: gr.top_block) -> Iterator[None]:
    yield
    _end_stopped_blocks(flowgraph)
    if not _blocks.get(flowgraph):
        _blocks.pop(flowgraph, None)


def _surround(name: str, context: Callable[[gr.top_block], Any]) -> None:
    def compiled(flowgraph: gr.top_block) -> Any:
        return getattr(flowgraph._impl, name)()

    original = getattr(gr.top_block, name, compiled)

    @functools.wraps(original)
    def method(flowgraph: gr.top_block, *arguments: Any, **keywords: Any) -> Any:
        with context(flowgraph):
            return original(flowgraph, *arguments, **keywords)

    setattr(gr.top_block, name, method)


def _stop_all() -> None:
    for flowgraph in list(_blocks):
        gr.top_block.stop(flowgraph)
        for _ in range(_locks.get(flowgraph, 0)):
            gr.top_block.unlock(flowgraph)
    for flowgraph in list(_blocks):
        # wait() would start a thread, which Python may refuse at its exit.
        gr.gr_python.top_block_wait_unlocked(flowgraph._impl)


@functools.cache
def watch() -> None:
    for name, context in {"start": _start, "lock": _lock, "unlock": _unlock, "wait": _wait}.items():
        _surround(name, context)
    atexit.register(_stop_all)
