"""Times x-ted or edist. Takes a file of pairs of trees; prints each pair's distance and microseconds."""

import json
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

CALLS = 7
# Each node's parent and label, in preorder.
Tree = tuple[list[int], list[str]]


def children(parents: list[int]) -> list[list[int]]:
    lists: list[list[int]] = [[] for _ in parents]
    for node, parent in enumerate(parents[1:], 1):
        lists[parent].append(node)
    return lists


def prepared(peer: str, a: Tree, b: Tree) -> Callable[[], int]:
    if peer == "xted":
        import xted

        return partial(xted.x_ted_compute, *a, *b)
    import edist.ted

    return partial(edist.ted.standard_ted, a[1], children(a[0]), b[1], children(b[0]))


def timed(call: Callable[[], int]) -> tuple[int, float]:
    micros = []
    for _ in range(CALLS):
        start = time.perf_counter_ns()
        distance = call()
        micros.append((time.perf_counter_ns() - start) / 1000)
    return int(distance), statistics.median(micros)


if __name__ == "__main__":
    pairs = json.loads(Path(sys.argv[2]).read_text())
    print(json.dumps([timed(prepared(sys.argv[1], a, b)) for a, b in pairs]))
