"""Arrow's work on the next blocks or columns goes on while Python deals with the present one."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import pyarrow as pa

Item = TypeVar("Item")
Done = TypeVar("Done")
# Past this many threads, they mostly wait for Python, and what they have done fills the memory.
_MOST_THREADS = 4


def ahead(work: Callable[[Item], Done], items: Iterable[Item]) -> Iterator[Done]:
    """As `map`, with a few items begun early in other threads. The `work` must not warn."""
    threads = min(pa.cpu_count(), _MOST_THREADS)
    begun: deque[Future[Done]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for item in items:
            begun.append(pool.submit(work, item))
            if len(begun) > 2 * threads:
                yield begun.popleft().result()
        while begun:
            yield begun.popleft().result()
