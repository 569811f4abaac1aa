"""Lets a released module be imported by its old path. It loads no mathematics until one is."""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from .paths import MOVED, RENAMED

_ENGINE = "xlrisk.engine."


class _ReleasedModule(ModuleType):
    """A module at its old path. Each name is read, assigned and deleted in the module that has it today."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        # A name that is deleted and then assigned again must go back to where it was.
        super().__setattr__("_deleted_from", {})

    def _homes(self) -> list[ModuleType]:
        paths = MOVED[self.__name__.removeprefix(_ENGINE)]
        return [import_module(_ENGINE + path) for path in paths.split()]

    def _renamed(self) -> dict[str, str]:
        return RENAMED.get(self.__name__.removeprefix(_ENGINE), {})

    def _place_of(self, name: str) -> tuple[ModuleType, str] | None:
        """Return the module that has a released name today, and what it is called there."""
        if name.startswith("__"):
            return None
        name_today = self._renamed().get(name, name)
        for home in self._homes():
            if hasattr(home, name_today):
                return home, name_today
        return None

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [attribute for attribute in dir(self) if not attribute.startswith("_")]
        place = self._place_of(name)
        if place is not None:
            return getattr(*place)
        return released_module(self.__name__, name)

    def __setattr__(self, name: str, value: Any) -> None:
        place = self._deleted_from.pop(name, None) or self._place_of(name)
        if place is None:
            super().__setattr__(name, value)
        else:
            home, name_today = place
            setattr(home, name_today, value)

    def __delattr__(self, name: str) -> None:
        place = self._place_of(name)
        if place is None:
            super().__delattr__(name)
        else:
            delattr(*place)
            self._deleted_from[name] = place

    def __dir__(self) -> list[str]:
        return sorted(vars(self))

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        """A copy of its names. A tool that patches one looks here, and would delete afterwards one that is absent."""
        names: dict[str, Any] = {}
        for home in reversed(self._homes()):
            names |= {name: value for name, value in vars(home).items() if not name.startswith("__")}
        for old_name, name_today in self._renamed().items():
            if name_today in names:
                names[old_name] = names[name_today]
        return names | super().__dict__


class _Finder:
    """A finder and a loader, as `importlib` defines them."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        old_path = name.removeprefix(_ENGINE)
        if old_path == name or old_path not in MOVED:
            return None
        is_package = not MOVED[old_path]
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _ReleasedModule(spec.name)

    def exec_module(self, module: _ReleasedModule) -> None:
        """Load the modules that have its names, as importing it always did. A name is found when it is asked for."""
        module._homes()


def released_module(package: str, name: str) -> ModuleType:
    """Return a package's released module, as for `xlrisk.engine.errors` in a program that never imported that."""
    path = f"{package}.{name}"
    if path.removeprefix(_ENGINE) not in MOVED:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(path)


def install() -> None:
    """Make the old paths importable, and attributes of the engine's packages."""
    # The finder goes first, so that a file that an earlier release left behind is never loaded.
    sys.meta_path.insert(0, _Finder())
    parents = {path.rpartition(".")[0] for path in MOVED if "." in path}
    for parent in parents - MOVED.keys():
        # Such a package kept its path and lost a module. Its first page imports nothing, and need not know of this.
        package = import_module(_ENGINE + parent)
        vars(package)["__getattr__"] = partial(released_module, package.__name__)
