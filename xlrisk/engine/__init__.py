"""The mathematics, on float arrays. It knows nothing of Excel, files or option text."""

from types import ModuleType

from .released import finder

finder.install()


def __getattr__(name: str) -> ModuleType:
    return finder.released_module(__name__, name)
