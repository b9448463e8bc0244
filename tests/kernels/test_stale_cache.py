from kernels.stale_cache import drop_stale_kernels


def test_compiled_kernels_go_only_when_a_source_changes(tmp_path):
    (tmp_path / "callee.py").write_text("one")
    drop_stale_kernels(tmp_path)
    compiled = tmp_path / "__pycache__" / "caller.nbi"
    compiled.touch()
    drop_stale_kernels(tmp_path)
    assert compiled.exists()
    (tmp_path / "callee.py").write_text("two")
    drop_stale_kernels(tmp_path)
    assert not compiled.exists()
