"""The window round the tabs: its start, top bar, menus and language."""
