"""Machine code on disk. Whatever goes wrong with it costs a compilation, and nothing else."""

import hashlib
import pickle
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import numba
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.serialize import dumps

from mcrep.numerics import kernel_digest

_SEAL = hashlib.sha256().digest_size


class _Folder:
    def ensure_cache_path(self: Any) -> None:
        """numba asks `tempfile`, which on Windows retries for ever in a folder that refuses."""
        folder = Path(self.get_cache_path())
        folder.mkdir(parents=True, exist_ok=True)
        (probe := folder / f"{uuid.uuid4().hex}.probe").touch()
        probe.unlink()


class _Places(CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes: ClassVar = [
        type(usual.__name__, (_Folder, usual), {})
        for usual in CompileResultCacheImpl._locator_classes
    ]


class KernelCache(FunctionCache):  # type: ignore[misc]
    """numba's cache, in its usual folder, but with files that can be trusted."""

    _impl_class = _Places

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Files(Path(self.cache_path), self._impl.filename_base, function)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk, or a folder that has gone
            super().save_overload(signature, compiled)


class _Files:
    """One sealed file for each signature, processor and digest of what the kernel is made of.

    numba numbers its files in an index, so two machines that share a disk can swap their code.
    """

    def __init__(self, folder: Path, stem: str, function: Callable[..., Any]) -> None:
        self._folder, self._stem, self._function = folder, stem, function

    @cached_property
    def _digest(self) -> str:
        return kernel_digest.digest(self._function)

    def _path(self, key: Any) -> Path:
        name = hashlib.sha256(repr((numba.__version__, self._digest, key)).encode()).hexdigest()[
            :16
        ]
        return self._folder / f"{self._stem}.{name}.nbi"

    def load(self, key: Any) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        seal, code = content[:_SEAL], content[_SEAL:]
        return pickle.loads(code) if seal == hashlib.sha256(code).digest() else None

    def save(self, key: Any, compiled: Any) -> None:
        path, code = self._path(key), dumps(compiled)
        draft = path.with_suffix(f".nbi.{uuid.uuid4().hex[:8]}")
        try:
            with open(draft, "wb") as file:
                file.write(hashlib.sha256(code).digest() + code)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
