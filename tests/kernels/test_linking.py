"""Kernels that call kernels, in a module of the test's own so that each test really compiles."""

import runpy

import numpy as np
import pytest

from kernels import jit

SOURCE = """
from kernels.jit import kernel

@kernel
def scaled_sum(values, times):
    return sum([value * times for value in values])

@kernel
def caller(values):
    return scaled_sum(values, 2) + scaled_sum(values, 3)
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_CACHE", tmp_path / "cache")
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "own_kernels.py").write_text(SOURCE)
    return lambda: runpy.run_module("own_kernels")


def test_an_inner_kernel_is_compiled_once_as_a_private_part_of_its_caller(load):
    values, module = np.random.default_rng(0).normal(size=999), load()
    caller, inner = module["caller"], module["scaled_sum"]
    assert caller(values) == pytest.approx(5 * values.sum())
    assert (inner.signatures, len(inner.inner.signatures)) == ([], 1)
    (program,) = caller.overloads.values()
    shared = [
        function.name
        for function in program.library.get_defined_functions()
        if function.linkage.name != "internal" and not function.name.startswith("NRT_")
    ]
    assert shared and all("caller" in name for name in shared)
    assert inner(values, 2) == pytest.approx(2 * values.sum())


def test_a_kernel_from_disk_gives_the_very_same_number(load):
    values, first = np.random.default_rng(0).normal(size=999), load()["caller"]
    assert not jit.is_on_disk(first)
    compiled, second = first(values), load()["caller"]
    assert jit.is_on_disk(second) and second(values) == compiled
    assert sum(second.stats.cache_hits.values()) == 1
