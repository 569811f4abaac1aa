"""The settings of Office that stop an unsigned add-in in XLSTART."""

import ntpath
from collections.abc import Iterator
from typing import Any

from . import windows_registry
from .locations import ADDIN_NAME, xlstart
from .verdicts import FAIL, WARN, Verdict, for_it, together

# In order of precedence: Cloud Policy, Group Policy, and the user's own choices.
_POLICIES = (r"Software\Policies\Microsoft\Cloud\Office\16.0", r"Software\Policies\Microsoft\Office\16.0")
_OWN = r"Software\Microsoft\Office\16.0"
_SECURITY = r"Excel\Security"
_LOCATIONS, _SHARED_LOCATIONS = r"Excel\Security\Trusted Locations", r"Common\Security\Trusted Locations"
_ENABLE_ALL, _SIGNED_ONLY, _DISABLE_ALL = 1, 3, 4  # Of VBAWarnings. By default Excel asks.

_SIGN = "Please exempt me from the setting '{title}' ({name}), or sign {addin} as a trusted publisher"
_EXEMPT = "Please exempt me from the setting '{title}' ({name}), which stops {addin}"
# Each stops the add-in when it is 1: its key, its name, its title in Group Policy, and what to ask for.
_SWITCHES = (
    ("Common", "VBAOff", "Disable VBA for Office applications", _EXEMPT),
    (_SECURITY, "DisableAllAddins", "Disable all application add-ins", _EXEMPT),
    (_SECURITY, "RequireAddinSig", "Require that application add-ins are signed by Trusted Publisher", _SIGN),
    (
        r"Common\Security",
        "RequireAlwaysOnMacroSig",
        "Require trusted publisher signatures for macros that are always loaded",
        _SIGN,
    ),
)


def _setting(key: str, name: str, roots: tuple[str, ...] = (*_POLICIES, _OWN)) -> Any:
    found = (windows_registry.for_user_or_machine(rf"{root}\{key}", name) for root in roots)
    return next((value for value in found if value is not None), None)


def _switches() -> Iterator[Verdict]:
    for key, name, title, request in _SWITCHES:
        if _setting(key, name) == 1:
            problem = f"'{title}' is on"
            if key == _SECURITY and _setting(key, name, _POLICIES) is None:
                problem += ", and you may be able to untick it under Add-ins in Excel's Trust Center"
            yield for_it(FAIL, problem, request.format(title=title, name=name, addin=xlstart() / ADDIN_NAME))


def _managed_list() -> Iterator[Verdict]:
    entry = str(_setting(r"Excel\Resiliency\AddinList", ADDIN_NAME, _POLICIES))
    restricted = _setting(r"Excel\Resiliency", "RestrictToList", _POLICIES) == 1
    if entry == "0" or (restricted and entry not in ("1", "2")):
        request = f"Please enter {ADDIN_NAME} with the value 1 in Excel's policy 'List of managed add-ins'"
        yield for_it(FAIL, "it is not among the add-ins that are allowed", request)


def _trusts_xlstart(location: str) -> bool:
    path = windows_registry.value(location, "Path")
    if not path:
        return False
    folder, wanted = (ntpath.normcase(ntpath.expandvars(str(each))).rstrip("\\") + "\\" for each in (path, xlstart()))
    return wanted == folder or (wanted.startswith(folder) and windows_registry.value(location, "AllowSubfolders") == 1)


def _locations(*roots: str) -> list[str]:
    keys = [rf"HKCU\{root}\{key}" for root in roots for key in (_LOCATIONS, _SHARED_LOCATIONS)]
    return [location for key in keys for location in windows_registry.subkeys(key)]


def _distrust() -> str:
    """Why Excel does not trust XLSTART, or nothing. By default it does."""
    if _setting(_LOCATIONS, "AllLocationsDisabled") == 1:
        return "'Disable all trusted locations' (AllLocationsDisabled) is on"
    if str(xlstart()).startswith("\\\\") and _setting(_LOCATIONS, "AllowNetworkLocations") != 1:
        return "it is on the network, and 'Allow Trusted Locations on the network' (AllowNetworkLocations) is off"
    if any(map(_trusts_xlstart, _locations(*_POLICIES))):
        return ""
    if _setting(_SHARED_LOCATIONS, "Allow User Locations") == 0:
        return "'Allow mix of policy and user locations' is off, and no policy names the folder"
    own = windows_registry.subkeys(rf"HKCU\{_OWN}\{_LOCATIONS}")  # Empty until Excel has run once.
    if own and not any(map(_trusts_xlstart, _locations(_OWN))):
        return "it is missing from the Trusted Locations in Excel's Trust Center"
    return ""


def _untrusted_folder() -> Iterator[Verdict]:
    """In a trusted location, macros run whatever VBAWarnings says."""
    level, reason = _setting(_SECURITY, "VBAWarnings"), _distrust()
    if not reason or level == _ENABLE_ALL:
        return
    request = f"Please make {xlstart()} a trusted location for Excel. It is not one now, because {reason}"
    if level in (_SIGNED_ONLY, _DISABLE_ALL):
        yield for_it(
            FAIL, f"XLSTART is not trusted, and unsigned macros are disabled (VBAWarnings is {level})", request
        )
    else:
        yield for_it(WARN, "XLSTART is not trusted, so Excel will ask you to enable the add-in's macros", request)


def _disabled_item() -> Iterator[Verdict]:
    """After a crash Excel may list an add-in as disabled, by its path in UTF-16 inside a binary value."""
    items = windows_registry.values(rf"HKCU\{_OWN}\Excel\Resiliency\DisabledItems").values()
    if any(isinstance(item, bytes) and ADDIN_NAME.encode("utf-16-le") in item.lower() for item in items):
        yield FAIL, "Excel has disabled the add-in; enable it under File, Options, Add-ins, Manage: Disabled Items."


def check() -> Verdict:
    verdicts = [*_switches(), *_managed_list(), *_untrusted_folder(), *_disabled_item()]
    return together(verdicts, "nothing forbids the add-in")
