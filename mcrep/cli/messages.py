"""What goes to standard error, and the exit status that goes with it."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from mcrep.errors import InputError


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


class _Teller(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())  # to the standard error of the moment, which a bar may hold


def tell_of_progress() -> None:
    logger = logging.getLogger("mcrep")
    logger.setLevel(logging.INFO)
    logger.addHandler(_Teller())


@contextmanager
def plain_errors(resumable: bool = False) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        tell(f"mcrep: {error}")
        raise typer.Exit(2) from None
    except KeyboardInterrupt:
        tell(
            "mcrep: interrupted." + " Finished fits are kept; the same command resumes." * resumable
        )
        raise typer.Exit(130) from None
    except BrokenPipeError:
        raise  # typer ends quietly
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        tell(f"mcrep: {where}{error.strerror or error}")
        raise typer.Exit(1) from None
