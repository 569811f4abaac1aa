"""Reads the Windows registry. Like bootstrap.py, it must run on Python 3.8 with no libraries.

A key is a path that starts with HKCU, for this user, or HKLM, for the machine.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

_HIVES = {"HKCU": "HKEY_CURRENT_USER", "HKLM": "HKEY_LOCAL_MACHINE"}


def _read(key: str) -> tuple[list[str], list[tuple[str, Any, int]]]:
    """The names of a key's subkeys, and its values."""
    winreg: Any = import_module("winreg")
    hive, _, path = key.partition("\\")
    # The 64-bit view, even if a 32-bit Python started the installation.
    with winreg.OpenKey(getattr(winreg, _HIVES[hive]), path, 0, winreg.KEY_READ | winreg.KEY_WOW64_64KEY) as opened:
        subkey_count, value_count, _ = winreg.QueryInfoKey(opened)
        return (
            [winreg.EnumKey(opened, index) for index in range(subkey_count)],
            [winreg.EnumValue(opened, index) for index in range(value_count)],
        )


def subkeys(key: str) -> list[str]:
    """Their whole paths. Empty if the key is absent or cannot be read."""
    try:
        return [rf"{key}\{name}" for name in _read(key)[0]]
    except OSError:
        return []


def values(key: str) -> dict[str, Any]:
    """By name in lower case, as the registry ignores case. Empty if the key is absent or cannot be read."""
    try:
        return {name.lower(): data for name, data, _ in _read(key)[1]}
    except OSError:
        return {}


def value(key: str, name: str) -> Any:
    """None if it is not set."""
    return values(key).get(name.lower())


def for_user_or_machine(path: str, name: str) -> Any:
    """This user's value, or else the machine's."""
    found = value(rf"HKCU\{path}", name)
    return value(rf"HKLM\{path}", name) if found is None else found


def is_hidden(key: str) -> bool:
    """Whether the key exists, but this user may not read it."""
    try:
        _read(key)
    except OSError as error:
        return isinstance(error, PermissionError)
    return False
