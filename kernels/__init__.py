"""Compiled loops: arrays in, arrays out. Other programs use them through the packages above."""

__all__: list[str] = []
