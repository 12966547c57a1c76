"""A plugin file, with the user's modules that it imports."""

import importlib
import threading
from pathlib import Path

import numba

from mcrep.errors import InputError
from mcrep.plugins import modules, revisions
from mcrep.plugins.marks import FROM_PYTHON, Functions, collecting

_loaded: dict[modules.Source, tuple[str, Functions]] = {}
_loading = threading.Lock()  # Dask workers may have several threads


class PluginFile:
    def __init__(self, path: Path) -> None:
        if collecting.get() is not FROM_PYTHON:
            raise InputError('the plugin starts a run; put that under `if __name__ == "__main__":`')
        try:
            self._main = modules.Source.read(path)
            self._find_modules()
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}; check the path of the plugin.") from None

    def load(self) -> Functions:
        """Running it can extend `sys.path`, and so lead to more modules; then it runs again."""
        digest = ""
        while digest != self.digest:
            digest = self.digest
            self.functions()
            self._find_modules()
        return self.functions()

    def _find_modules(self) -> None:
        names, folder = modules.imported_names(self._main.text), str(Path(self._main.file).parent)
        self._sources = modules.users_modules(names, [folder])
        sources = self._main, *self._sources.values()
        self.digest = modules.digest_of(source.text for source in sources)
        self.files = {source.file for source in sources}
        self.uses = {name for source in sources for name in revisions.names_in_text(source.text)}

    def functions(self) -> Functions:
        with _loading:
            digest, registered = _loaded.get(self._main, ("", {}))
            if digest != self.digest or not modules.is_served(self._sources):
                _loaded[self._main] = self.digest, (registered := self._run())
            return registered

    def _run(self) -> Functions:
        name = f"_mcrep_plugin_{self.digest}"
        modules.serve({name: self._main})
        modules.serve(self._sources)
        modules.forget({name: self._main} | self._sources)  # all must mark their functions again
        registered: Functions = {}
        token, usual = collecting.set(registered), numba.config.CACHE_DIR
        # numba's own cache would miss an edit to another of these files.
        home = Path(usual) if usual else Path(self._main.file).parent / "__pycache__"
        numba.config.CACHE_DIR = str(home / self.digest)
        try:
            importlib.import_module(name)
        finally:
            collecting.reset(token)
            numba.config.CACHE_DIR = usual
        return registered
