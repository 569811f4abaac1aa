"""Microsoft Defender's attack surface reduction rules that stop the add-in.

They act only inside Office, so the installer's own call to the engine passes where Excel's will not.
"""

import json
import ntpath
import os
import re
import subprocess
from dataclasses import dataclass
from fnmatch import fnmatchcase

from . import windows_registry
from .locations import ADDIN_NAME, Engine, xlstart
from .verdicts import FAIL, WARN, Verdict, for_it, together

_GROUP_POLICY = r"HKLM\Software\Policies\Microsoft\Windows Defender"
_LOCAL = r"HKLM\Software\Microsoft\Windows Defender"
_INTUNE = rf"{_GROUP_POLICY}\Policy Manager"
_ASR = r"Windows Defender Exploit Guard\ASR"

_OFF, _BLOCK, _AUDIT, _WARN = "0", "1", "2", "6"
_MILDEST_FIRST = (_OFF, _AUDIT, _WARN, _BLOCK)
# Defender expands variables as the system's account does, so %LOCALAPPDATA% and its like never name a user's folder.
_MACHINE_VARIABLE = re.compile(r"%(systemdrive|programdata|allusersprofile|programfiles|public)%", re.IGNORECASE)


@dataclass(frozen=True)
class _Rule:
    guid: str
    title: str
    path: str  # What it stops.
    reason: str
    certain: bool = True


def _rules(engine: Engine) -> list[_Rule]:
    return [
        _Rule(
            "d4f940ab-401b-4efc-aadc-ad5f3c50688a",
            "Block all Office applications from creating child processes",
            engine.python,
            "Excel starts this program to do the add-in's calculations",
        ),
        _Rule(
            "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b",
            "Block Win32 API calls from Office macros",
            str(xlstart() / ADDIN_NAME),
            "Its macros call kernel32 to load xlwings' DLL",
        ),
        _Rule(
            "01443614-cd74-433a-b99e-2ecdc07bfc25",
            "Block executable files from running unless they meet a prevalence, age, or trusted list criterion",
            engine.prefix,
            "It holds the add-in's Python and its libraries",
            certain=False,
        ),
    ]


def _intune_list(name: str) -> list[str]:
    return str(windows_registry.value(_INTUNE, name) or "").lower().split("|")


def _modes_in_registry() -> dict[str, str]:
    """By rule. A policy overrides a local setting. Which of two policies wins varies, so the stricter is taken."""
    from_intune = [entry.partition("=")[::2] for entry in _intune_list("ASRRules")]
    by_policy: dict[str, str] = {}
    for guid, mode in (*windows_registry.values(rf"{_GROUP_POLICY}\{_ASR}\Rules").items(), *from_intune):
        guid, mode = guid.strip("{} "), str(mode).strip()
        if mode in _MILDEST_FIRST:
            by_policy[guid] = max(mode, by_policy.get(guid, _OFF), key=_MILDEST_FIRST.index)
    return {guid: str(mode) for guid, mode in windows_registry.values(rf"{_LOCAL}\{_ASR}\Rules").items()} | by_policy


def _modes_from_powershell() -> dict[str, str] | None:
    """Slower than the registry, but open to any user. None if PowerShell will not say."""
    names = ("AttackSurfaceReductionRules_Ids", "AttackSurfaceReductionRules_Actions")
    program = os.path.expandvars(r"%SystemRoot%\System32\WindowsPowerShell\v1.0\powershell.exe")
    script = f"Get-MpPreference | Select-Object {','.join(names)} | ConvertTo-Json"
    try:
        done = subprocess.run(
            [program, "-NoProfile", "-NonInteractive", "-Command", script], capture_output=True, timeout=60, check=True
        )
        answer = json.loads(done.stdout)
        guids, modes = (answer[name] or [] for name in names)
        return {guid.lower(): str(mode) for guid, mode in zip(guids, modes, strict=True)}
    except (OSError, subprocess.SubprocessError, ValueError, LookupError, TypeError):
        return None


def _exclusions(guid: str) -> list[str]:
    """The antivirus's own, those for all rules, and those for this one. Most users may not read them all."""
    found = _intune_list("ExcludedPaths") + _intune_list("ASROnlyExclusions")
    for root in (_GROUP_POLICY, _LOCAL, _INTUNE):
        found += windows_registry.values(rf"{root}\Exclusions\Paths")
        found += windows_registry.values(rf"{root}\{_ASR}\ASROnlyExclusions")
        found += re.split("[>|]", str(windows_registry.value(rf"{root}\{_ASR}\ASROnlyPerRuleExclusions", guid) or ""))
    return [exclusion.strip() for exclusion in found if exclusion.strip()]


def _covers(exclusion: str, path: str) -> bool:
    """A folder covers all that is in it, and a wildcard stays within one name."""
    exclusion = _MACHINE_VARIABLE.sub(lambda match: os.environ.get(match[1].upper(), match[0]), exclusion)
    patterns = ntpath.normcase(exclusion).replace("[", "[[]").rstrip("\\").split("\\")
    names = ntpath.normcase(path).split("\\")
    return len(patterns) <= len(names) and all(map(fnmatchcase, names, patterns))


def _verdict(rule: _Rule, mode: str) -> Verdict:
    lasting = re.sub(r"(\\xlrisk\\env-)\w+", r"\1*", rule.path)  # Each upgrade has a new folder.
    request = (
        f"Please exclude {lasting} from Microsoft Defender's attack surface reduction rule {rule.guid} "
        f"({rule.title}). {rule.reason}"
    )
    if mode == _WARN:
        problem = f"the rule '{rule.title}' stops xlrisk until you choose Unblock in its notice, which lasts a day"
        return for_it(WARN, problem, request)
    if not rule.certain:
        return for_it(WARN, f"the rule '{rule.title}' may stop xlrisk", request)
    return for_it(
        FAIL, f"the rule '{rule.title}' stops xlrisk, unless it has an exclusion that you cannot see", request
    )


def check(engine: Engine) -> Verdict:
    rules, modes, verdicts, auditing = _rules(engine), _modes_in_registry(), [], []
    if any(map(windows_registry.is_hidden, (_INTUNE, rf"{_GROUP_POLICY}\{_ASR}\Rules", rf"{_LOCAL}\{_ASR}\Rules"))):
        if (told := _modes_from_powershell()) is not None:
            modes = told
        else:
            wanted = " or ".join(f"{rule.guid} ({rule.title})" for rule in rules if rule.certain)
            request = f"Does Microsoft Defender enforce the attack surface reduction rule {wanted} on my computer? If "
            request += "so, the add-in needs an exclusion"
            verdicts.append(for_it(WARN, "its rules cannot all be read, which matters if formulas give #N/A", request))
    for rule in rules:
        mode = modes.get(rule.guid, _OFF)
        if any(_covers(exclusion, rule.path) for exclusion in _exclusions(rule.guid)):
            continue
        if mode in (_BLOCK, _WARN):
            verdicts.append(_verdict(rule, mode))
        elif mode == _AUDIT:
            auditing.append(f"; '{rule.title}' is in audit mode, and only records it")
    return together(verdicts, "no rule stops the add-in" + "".join(auditing))
