"""What silhouettes mean: the body, its hull and its pose."""

__all__: list[str] = []
