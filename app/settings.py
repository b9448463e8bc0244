"""`settings.toml`: the operator's choices that are not about cameras or one event."""

from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Self

import tomlkit

from app.folders import data_folder
from foundation.errors import InputError
from foundation.files import check_version, lower_keys, read_toml, write_text

FORMAT_VERSION = 1
MOST_LINK_HOURS = 72
_RANGES = {"take_home_port": range(65_536), "take_home_hours": range(1, MOST_LINK_HOURS + 1)}


@dataclass(frozen=True)
class Settings:
    """An empty `language` is the system's, and an empty `store` is the usual place.

    `earlier_stores` are folders whose visits must still be deleted when their time comes. An empty
    `take_home_address` means that visitors get no QR code.
    """

    language: str = ""
    store: str = ""
    vmc: bool = False
    vmc_address: str = ""
    earlier_stores: tuple[str, ...] = ()
    take_home_address: str = ""
    take_home_port: int = 8642
    take_home_hours: int = 4

    @classmethod
    def load(cls) -> Self:
        if not _path().exists():
            return cls()
        stored = lower_keys(read_toml(_path()))
        check_version(_path(), stored.get("format_version", 1), FORMAT_VERSION)
        values = {field.name: stored.get(field.name, field.default) for field in fields(cls)}
        if isinstance(values["earlier_stores"], list):
            values["earlier_stores"] = tuple(map(str, values["earlier_stores"]))
        for name, value in values.items():
            allowed = _RANGES.get(name)
            if type(value) is not type(getattr(cls, name)) or (allowed and value not in allowed):
                raise InputError(
                    f"{_path()}: {name} cannot be {value!r}. Correct it, or delete that line."
                )
        return cls(**values)

    def save(self) -> None:
        write_text(_path(), tomlkit.dumps({"format_version": FORMAT_VERSION, **asdict(self)}))

    @property
    def store_folder(self) -> Path:
        return Path(self.store) if self.store else data_folder() / "events"


def _path() -> Path:
    return data_folder() / "settings.toml"
