"""`settings.toml`: the operator's choices that are not about cameras or one event."""

from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Self

import tomlkit

from app.folders import data_folder
from foundation.errors import InputError
from foundation.files import check_version, lower_keys, read_toml, write_text

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Settings:
    """An empty `language` is the system's, and an empty `store` is the usual place."""

    language: str = ""
    store: str = ""
    vmc: bool = False
    vmc_address: str = ""

    @classmethod
    def load(cls) -> Self:
        if not _path().exists():
            return cls()
        stored = lower_keys(read_toml(_path()))
        check_version(_path(), stored.get("format_version", 1), FORMAT_VERSION)
        values = {field.name: stored.get(field.name, field.default) for field in fields(cls)}
        for name, value in values.items():
            if type(value) is not type(getattr(cls, name)):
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
