"""The checks that the wine tests do not provoke."""

import json
import sys
import types
from pathlib import PureWindowsPath

import pytest

from xlrisk.addin import builder, defender, doctor, installer, libraries, macros
from xlrisk.addin.locations import Engine, xlstart
from xlrisk.addin.verdicts import FAIL, OK, WARN

XLSTART = PureWindowsPath(r"C:\Users\Иван\AppData\Roaming\Microsoft\Excel\XLSTART")
ENGINE = Engine.at(r"C:\Users\Иван\AppData\Local\xlrisk\env-0a1b2c3d")

CHILD, WIN32 = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A", "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B"
PREVALENCE, ADOBE = "01443614-cd74-433a-b99e-2ecdc07bfc25", "7674ba52-37eb-4a4f-a9a1-f0f9a1619a2c"
ASR = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR"
LOCAL_ASR = ASR.replace("Policies\\", "")
INTUNE = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"

POLICY, OWN = r"HKCU\software\policies\microsoft\office\16.0", r"HKCU\Software\Microsoft\Office\16.0"
CLOUD = r"HKCU\Software\Policies\Microsoft\Cloud\Office\16.0"
SECURITY, LOCATIONS = r"\excel\security", r"\excel\security\trusted locations"
NO_MACROS = {POLICY + SECURITY: {"vbawarnings": 4}}
POLICY_LOCATIONS_ONLY = NO_MACROS | {POLICY + r"\common\security\trusted locations": {"allow user locations": 0}}


@pytest.fixture
def desk(registry, monkeypatch):
    """The registry of a user who has xlrisk installed."""
    for module in (defender, macros):
        monkeypatch.setattr(module, "xlstart", lambda: XLSTART)
    monkeypatch.setattr(Engine, "default", lambda: ENGINE)
    monkeypatch.setenv("APPDATA", str(XLSTART.parents[2]))
    monkeypatch.setenv("SYSTEMDRIVE", "C:")
    return registry


def test_an_addin_from_another_environment(tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    assert "missing" in doctor.check_addin()[1]
    xlstart().mkdir(parents=True)
    for engine, status in ((Engine.at(r"C:\old & gone"), doctor.FAIL), (Engine.default(), doctor.OK)):
        (xlstart() / "xlrisk.xlam").write_bytes(builder.build(engine))
        assert doctor.check_addin()[0] == status


def test_a_broken_type_cache_and_pywin32(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "win32com", types.SimpleNamespace(__gen_path__=str(tmp_path)))
    monkeypatch.setitem(sys.modules, "pythoncom", None)
    assert doctor.check_type_cache()[0] == doctor.OK
    (tmp_path / "00020813-0000-0000-C000-000000000046x0x1x9").mkdir()
    assert doctor.check_type_cache() == (doctor.FAIL, f"it is broken; delete the folder {tmp_path}")
    assert doctor.check_pywin32()[0] == doctor.FAIL


def test_the_stores_office_fails_doctor_and_ends_the_installation_with_a_warning(desk):
    program = r"C:\Program Files\WindowsApps\Microsoft.Office\EXCEL.exe"
    desk[r"HKLM\Software\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"] = {"": program}
    assert doctor.check_office()[0] == FAIL
    said = []
    assert not installer.conclude(XLSTART / "xlrisk.xlam", said.append)
    assert "Microsoft Store's Office" in "".join(said) and "Start Excel" not in "".join(said)


@pytest.mark.parametrize(
    ("refusal", "smart_app_control", "words"),
    [
        ("Eine Anwendungssteuerungsrichtlinie hat diese Datei blockiert.", 1, "Smart App Control is on"),
        ("An Application Control policy has blocked this file.", 0, "ask IT to let App Control allow"),
        ("The specified module could not be found.", 2, "quarantine"),
    ],
)
def test_a_library_that_does_not_load_is_named_with_the_first_cause(
    registry, monkeypatch, refusal, smart_app_control, words
):
    def refuse_scipy(name):
        if name.startswith("scipy"):
            raise ImportError("A page of advice. " * 50) from ImportError(f"DLL load failed: {refusal}")

    registry[r"HKLM\SYSTEM\CurrentControlSet\Control\CI\Policy"] = {
        "VerifiedAndReputablePolicyState": smart_app_control
    }
    monkeypatch.setattr(libraries, "import_module", refuse_scipy)
    monkeypatch.setattr(libraries, "sys", types.SimpleNamespace(platform="win32", prefix=sys.prefix))
    status, text = doctor.check_engine()
    assert status == FAIL and text.startswith(f"scipy.stats does not load (DLL load failed: {refusal[:-1]}); ")
    assert words in text


def test_kernels_that_cannot_be_stored(monkeypatch):
    monkeypatch.setattr("xlrisk.engine.core.compiled._cache_faults", ["No space left on device"])
    status, text = doctor.check_engine()
    assert status == WARN and "No space left on device" in text


def test_a_second_copy_that_excel_opens(desk):
    desk[OWN + r"\Excel\Options"] = {"OPEN": '"solver.xlam"', "DefaultPath": r"C:\xlrisk"}
    assert doctor.check_copies()[0] == OK
    desk[OWN + r"\Excel\Options"]["OPEN1"] = r'"C:\old\xlrisk.xlam"'
    assert doctor.check_copies()[0] == FAIL


@pytest.mark.parametrize(
    ("keys", "status", "words"),
    [
        ({}, OK, "no rule"),
        ({ASR + r"\Rules": {ADOBE: "1", CHILD: "0"}}, OK, "no rule"),
        (
            {ASR + r"\Rules": {CHILD: "1"}},
            FAIL,
            r"exclude C:\Users\Иван\AppData\Local\xlrisk\env-*\Scripts\pythonw.exe",
        ),
        ({LOCAL_ASR + r"\Rules": {WIN32: 1}}, FAIL, rf"exclude {XLSTART}\xlrisk.xlam"),
        ({INTUNE: {"ASRRules": f"{ADOBE}=2|{WIN32}=1"}}, FAIL, WIN32.lower()),
        ({ASR + r"\Rules": {CHILD: "2"}}, OK, "audit mode"),
        ({ASR + r"\Rules": {CHILD: "6"}}, WARN, "Unblock"),
        ({ASR + r"\Rules": {PREVALENCE: "1"}}, WARN, "may stop"),
        ({ASR + r"\Rules": {CHILD: "0"}, LOCAL_ASR + r"\Rules": {CHILD: 1}}, OK, "no rule"),
        ({ASR + r"\Rules": {CHILD: "5"}, LOCAL_ASR + r"\Rules": {CHILD: 1}}, FAIL, CHILD.lower()),
        ({ASR + r"\Rules": {CHILD: "1"}, INTUNE: {"ASRRules": f"{CHILD}=2"}}, FAIL, CHILD.lower()),
        ({ASR + r"\Rules": {CHILD: "6", WIN32: "1"}}, FAIL, "Also, the rule 'Block Win32"),
        ({INTUNE: None}, WARN, "cannot all be read"),
    ],
)
def test_defenders_rules(desk, keys, status, words):
    desk.update(keys)
    found, text = doctor.check_defender()
    assert found == status and words in text and "\n" not in text
    assert ('Send IT this: "' in text) == (status != OK)


@pytest.mark.parametrize(
    ("exclusion", "status"),
    [
        (r"C:\Users\Иван\AppData\Local\xlrisk\env-*\Scripts\pythonw.exe", OK),
        ("%SystemDrive%\\users\\*\\appdata\\local\\XLRISK\\", OK),
        (r"C:\Users\*\xlrisk", FAIL),
        (r"C:\Users\Иван\AppData\Local\xl", FAIL),
        (r"%LOCALAPPDATA%\xlrisk", FAIL),
        (str(XLSTART), FAIL),
    ],
)
def test_only_an_exclusion_that_covers_the_engine_counts(desk, monkeypatch, exclusion, status):
    monkeypatch.setenv("LOCALAPPDATA", r"C:\Users\Иван\AppData\Local")
    for keys in (
        {ASR + r"\ASROnlyExclusions": {exclusion: "0"}},
        {ASR + r"\ASROnlyPerRuleExclusions": {CHILD: rf"C:\other>{exclusion}"}},
        {INTUNE: {"ASROnlyExclusions": rf"C:\other|{exclusion}"}},
        {r"HKLM\SOFTWARE\Microsoft\Windows Defender\Exclusions\Paths": {exclusion: 0}},
    ):
        desk.clear()
        desk.update(keys | {ASR + r"\Rules": {CHILD: "1"}})
        assert doctor.check_defender()[0] == status, keys


@pytest.mark.parametrize(("guids", "modes", "status"), [([ADOBE, CHILD], [2, 1], FAIL), (None, None, OK)])
def test_rules_hidden_in_the_registry_are_asked_of_powershell(desk, monkeypatch, guids, modes, status):
    desk[INTUNE] = None
    answer = json.dumps({"AttackSurfaceReductionRules_Ids": guids, "AttackSurfaceReductionRules_Actions": modes})
    monkeypatch.setattr(defender.subprocess, "run", lambda *_, **__: types.SimpleNamespace(stdout=answer.encode()))
    assert doctor.check_defender()[0] == status


@pytest.mark.parametrize(
    ("keys", "status", "words"),
    [
        ({POLICY.replace("HKCU", "HKLM") + r"\Common": {"VBAOff": 1}}, FAIL, "(VBAOff)"),
        ({CLOUD + SECURITY: {"requireaddinsig": 1}, POLICY + SECURITY: {"requireaddinsig": 0}}, FAIL, "or sign C:"),
        ({POLICY + SECURITY: {"requireaddinsig": 0}, OWN + SECURITY: {"RequireAddinSig": 1}}, OK, "nothing"),
        ({OWN + SECURITY: {"DisableAllAddins": 1}}, FAIL, "untick"),
        ({POLICY + r"\common\security": {"requirealwaysonmacrosig": 1}}, FAIL, "always loaded"),
        ({POLICY + r"\excel\resiliency\addinlist": {"XLRISK.xlam": "0"}}, FAIL, "managed add-ins"),
        ({POLICY + r"\excel\resiliency": {"restricttolist": 1}}, FAIL, "managed add-ins"),
        (
            {
                POLICY + r"\excel\resiliency": {"restricttolist": 1},
                POLICY + r"\excel\resiliency\addinlist": {"xlrisk.xlam": "2"},
            },
            OK,
            "nothing",
        ),
        (NO_MACROS, OK, "nothing"),
        (NO_MACROS | {POLICY + LOCATIONS: {"alllocationsdisabled": 1}}, FAIL, f"make {XLSTART} a trusted location"),
        ({POLICY + LOCATIONS: {"alllocationsdisabled": 1}}, WARN, "will ask"),
        ({POLICY + LOCATIONS: {"alllocationsdisabled": 1}, OWN + SECURITY: {"VBAWarnings": 1}}, OK, "nothing"),
        (POLICY_LOCATIONS_ONLY, FAIL, "no policy names"),
        (POLICY_LOCATIONS_ONLY | {POLICY + LOCATIONS + r"\location1": {"path": "%APPDATA%"}}, FAIL, "no policy names"),
        (
            POLICY_LOCATIONS_ONLY | {POLICY + LOCATIONS + r"\location1": {"path": "%APPDATA%", "allowsubfolders": 1}},
            OK,
            "nothing",
        ),
        (NO_MACROS | {OWN + LOCATIONS + r"\Location0": {"Path": r"C:\Templates"}}, FAIL, "missing from"),
        (NO_MACROS | {OWN + LOCATIONS + r"\Location1": {"Path": r"%APPDATA%\Microsoft\Excel\XLSTART"}}, OK, "nothing"),
    ],
)
def test_macro_policies(desk, keys, status, words):
    desk.update(keys)
    found, text = macros.check()
    assert found == status and words in text
    assert ('Send IT this: "' in text) == (status != OK)


def test_a_profile_on_the_network_is_not_trusted_by_default(desk, monkeypatch):
    monkeypatch.setattr(macros, "xlstart", lambda: PureWindowsPath(r"\\files\ivan\Microsoft\Excel\XLSTART"))
    desk.update(NO_MACROS)
    assert macros.check()[0] == FAIL
    desk[POLICY + LOCATIONS] = {"allownetworklocations": 1}
    assert macros.check()[0] == OK


@pytest.mark.parametrize(("name", "status"), [("XLRISK.xlam", FAIL), ("other.xlam", OK)])
def test_a_disabled_item(desk, name, status):
    desk[OWN + r"\Excel\Resiliency\DisabledItems"] = {"1A2B": bytes(12) + f"{XLSTART / name}\0".encode("utf-16-le")}
    assert macros.check()[0] == status


@pytest.mark.parametrize(
    ("mode", "works", "words"), [("2", True, "Start Excel"), ("6", True, "Unblock"), ("1", False, "set to block")]
)
def test_the_last_words_of_an_installation(desk, mode, works, words):
    desk[ASR + r"\Rules"], said = {CHILD: mode}, []
    assert installer.conclude(XLSTART / "xlrisk.xlam", said.append) == works
    assert words in "".join(said) and ("Start Excel" in "".join(said)) == works


def test_a_leftover_excel(monkeypatch):
    monkeypatch.setattr(
        doctor.subprocess, "run", lambda *_, **__: types.SimpleNamespace(stdout=b'"EXCEL.EXE","4242"\r\n')
    )
    status, text = doctor.check_processes()
    assert status == doctor.WARN and "Task Manager" in text
