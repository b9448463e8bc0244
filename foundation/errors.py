"""The one way to refuse bad input."""

import logging


class InputError(Exception):
    """Input that cannot be used. The message names the file or camera, the cause and the remedy."""


def explain(error: Exception) -> str:
    """Any failure in words for the operator."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename} cannot be used ({error.strerror}). Check the path."
    logging.getLogger("hullbooth").error("Unexpected failure", exc_info=error)
    return f"Hullbooth met a fault of its own ({error!r}). Please report it, with the take."
