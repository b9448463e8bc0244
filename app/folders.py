"""Where Hullbooth keeps what is the user's. `HULLBOOTH_HOME` moves all of it."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    home = os.environ.get("HULLBOOTH_HOME")
    return Path(home) if home else platformdirs.user_data_path("hullbooth", appauthor=False)


def cache_folder() -> Path:
    home = os.environ.get("HULLBOOTH_HOME")
    return (
        Path(home, "cache") if home else platformdirs.user_cache_path("hullbooth", appauthor=False)
    )


def takes_folder() -> Path:
    return data_folder() / "takes"


def models_folder() -> Path:
    return data_folder() / "models"
