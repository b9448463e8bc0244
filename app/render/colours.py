"""The colours that the window and the rendered pictures share."""

WINDOW, CARD, RAISED, LINE = "#0f1218", "#171b23", "#222834", "#2c3442"
TEXT, MUTED, ACCENT = "#e6eaf0", "#98a2b3", "#4aa8f5"
GOOD, WARNING = "#6fe0a8", "#ff6b6b"
LEFT, RIGHT = "#ffb454", "#c99bff"


def rgb(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour[1:])
    return red, green, blue
