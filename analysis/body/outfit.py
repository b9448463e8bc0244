"""What a person wears, as six flat colours: all that an avatar takes from their pictures."""

import re
from pathlib import Path
from typing import NamedTuple, Self

from foundation.files import read_json, write_json

OUTFIT_FILE, _FORMAT_VERSION = "outfit.json", 1
Colour = tuple[int, int, int]


class Outfit(NamedTuple):
    """Colours are red, green and blue. The default stands for nobody in particular.

    Only the operator says that someone who sits is in a `wheelchair`.
    """

    top: Colour = (255, 170, 56)
    sleeves: Colour = (255, 170, 56)
    trousers: Colour = (62, 92, 150)
    shoes: Colour = (226, 78, 70)
    hair: Colour = (84, 56, 44)
    skin: Colour = (214, 162, 124)
    long_sleeves: bool = True
    long_trousers: bool = True
    long_hair: bool = False
    wheelchair: bool = False

    @property
    def cut(self) -> tuple[bool, bool, bool]:
        return self.long_sleeves, self.long_trousers, self.long_hair

    @classmethod
    def usual(cls, number: int) -> Self:
        """The default in another top for each person of a group, counted from 0."""
        top = (cls().top, (70, 190, 170), (186, 130, 240))[number % 3]
        return cls(top, top)

    @classmethod
    def read(cls, folder: Path) -> Self:
        """The usual one for the folder's person if the results have none. Raises `DAMAGE`."""
        if not (folder / OUTFIT_FILE).exists():
            is_numbered = folder.parent.name == "people" and folder.name in ("2", "3")
            return cls.usual(int(folder.name) - 1 if is_numbered else 0)
        stored = read_json(folder / OUTFIT_FILE, 1, _FORMAT_VERSION)
        return cls._make(
            bool(stored[name]) if isinstance(usual, bool) else _colour(stored[name])
            for name, usual in cls._field_defaults.items()
        )

    def write(self, folder: Path) -> None:
        content = {
            name: value if isinstance(value, bool) else f"#{bytes(value).hex()}"
            for name, value in self._asdict().items()
        }
        write_json(folder / OUTFIT_FILE, _FORMAT_VERSION, content)


def _colour(text: str) -> Colour:
    if not re.fullmatch("#[0-9a-fA-F]{6}", text.strip()):
        raise ValueError("a colour is written as #rrggbb")
    red, green, blue = bytes.fromhex(text.strip()[1:])
    return red, green, blue
