"""Reading a stored file. `remedy` is what to do if it is missing or damaged."""

import io
from pathlib import Path

from PIL import Image

from mcrep.errors import InputError


def holds(path: Path, mark: bytes) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return mark in file.read(4096)


def read_text(path: Path, remedy: str) -> str:
    try:
        return path.read_text(encoding="utf-8")
    except FileNotFoundError:
        raise InputError(f"{path} is missing; {remedy}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: the file is damaged; {remedy}") from None


def read_image(path: Path, remedy: str) -> bytes:
    try:
        content = path.read_bytes()
        Image.open(io.BytesIO(content), formats=["PNG"]).verify()
    except (OSError, SyntaxError):  # Pillow's word for a bad checksum
        raise InputError(f"{path} is missing or damaged; {remedy}") from None
    return content
