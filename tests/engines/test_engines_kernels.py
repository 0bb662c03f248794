"""Kernels, as a student at a Python prompt meets them."""

import numpy as np
from routeproof.algorithms.routing.queues import new_heap, pop, push


def test_inner_kernels_can_be_called_from_python():
    keys, heap = np.random.default_rng(0).random(20), new_heap(20)
    for item, key in enumerate(keys):
        push(heap, key, item)
    assert [pop(heap) for _ in keys] == np.argsort(keys).tolist()
