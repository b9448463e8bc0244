"""Whose steps a body or a picture is fitted by."""

from enum import StrEnum


class Steps(StrEnum):
    DEFAULT = "default"
    PAPER = "paper"
