"""What people touch: the command line, the window, and the pipeline behind both."""

__all__: list[str] = []
