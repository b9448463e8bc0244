"""The home screen, the visits and the audience's window."""
