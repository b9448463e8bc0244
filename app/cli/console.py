"""Messages and progress bars. They go to standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress, ProgressColumn, Task
from rich.status import Status
from rich.text import Text


def say(heading: str, message: str, style: str) -> None:
    """Print a line. The message is never read as markup, as it may hold the user's file names."""
    Console(stderr=True, soft_wrap=True).print(Text.assemble((heading, style), " ", message))


class _CompilingNote(ProgressColumn):
    """Explains a bar that has not started to move."""

    def render(self, task: Task) -> Text:
        stuck = task.completed < 2 and (task.elapsed or 0) > 6
        return Text("the first run compiles for a minute" if stuck else "", "dim")


@contextmanager
def progress_bar(title: str, total: int, compiling: bool = True) -> Iterator[Callable[[], None]]:
    """Gives a function that counts one more frame. The bar goes if the work fails."""
    console = Console(stderr=True)
    columns = (
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        *[_CompilingNote()] * compiling,
    )
    with Progress(
        *columns,
        console=console,
        transient=True,
        auto_refresh=console.is_terminal,
        refresh_per_second=3,
    ) as bar:
        task = bar.add_task(title, total=total)
        yield lambda: bar.advance(task)
        bar.live.transient = False


def spinner(title: str) -> Status:
    """For work that has no steps to count."""
    return Console(stderr=True).status(title)


def waiting(title: str) -> Status:
    """A spinner for work that runs kernels."""
    return spinner(f"{title}. The first run compiles for a minute.")


def finish(warnings: list[str], written: Path) -> None:
    for warning in warnings:
        say("Warning:", warning, "bold yellow")
    say("Wrote", str(written), "bold green")
