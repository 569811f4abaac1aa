"""Lets a released module be imported by its old path. It imports nothing else until one is."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from .paths import MOVED, RENAMED

_ENGINE = "xlrisk.engine."


class _ReleasedModule(ModuleType):
    """Each name is read from, and assigned in, the module that has it today."""

    def _homes(self) -> list[ModuleType]:
        paths = MOVED[self.__name__.removeprefix(_ENGINE)]
        return [import_module(_ENGINE + path) for path in paths.split()]

    def _renamed(self) -> dict[str, str]:
        return RENAMED.get(self.__name__.removeprefix(_ENGINE), {})

    def _place_of(self, name: str) -> tuple[ModuleType, str] | None:
        if name.startswith("__"):
            return None
        name_today = self._renamed().get(name, name)
        for home in self._homes():
            if hasattr(home, name_today):
                return home, name_today
        return None

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [own for own in dir(self) if not own.startswith("_")]
        place = self._place_of(name)
        if place is not None:
            return getattr(*place)
        return released_module(self.__name__, name)

    def __setattr__(self, name: str, value: Any) -> None:
        place = self._place_of(name)
        if place is None:
            super().__setattr__(name, value)
        else:
            setattr(*place, value)

    def __dir__(self) -> list[str]:
        names = set(self._renamed())
        for home in self._homes():
            names.update(vars(home))
        return sorted(names)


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

    def exec_module(self, module: ModuleType) -> None:
        """There is nothing to run: a name is found when it is asked for."""


def released_module(package: str, name: str) -> ModuleType:
    """For `xlrisk.engine.errors.BadInput` in a program that never imported that module itself."""
    path = f"{package}.{name}"
    if path.removeprefix(_ENGINE) not in MOVED:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    return import_module(path)


def install() -> None:
    """It goes first, so that a file that an earlier release left behind is never loaded."""
    sys.meta_path.insert(0, _Finder())
