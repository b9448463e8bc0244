"""The one way to refuse bad input."""


class InputError(Exception):
    """Input that cannot be used. The message names the file or camera, the cause and the remedy."""
