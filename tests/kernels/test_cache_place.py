import pytest

from kernels.cache_place import cache_place


@pytest.fixture
def sources(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    (tmp_path / "callee.py").write_text("one")
    return tmp_path


def test_compiled_kernels_go_only_when_a_source_changes(sources):
    compiled = cache_place(sources) / "caller.nbi"
    compiled.touch()
    assert cache_place(sources) == compiled.parent and compiled.exists()
    (sources / "callee.py").write_text("two")
    assert cache_place(sources) != compiled.parent and not compiled.exists()


def test_a_read_only_install_notices_an_update_too(sources):
    (sources / "__pycache__").write_text("in the way")
    before = cache_place(sources)
    (sources / "callee.py").write_text("two")
    assert sources not in before.parents and cache_place(sources) != before


def test_a_kernel_in_a_folder_counts_as_a_source(sources):
    (sources / "stage").mkdir()
    before = cache_place(sources)
    (sources / "stage" / "callee.py").write_text("one")
    assert cache_place(sources) != before
