"""The checks that the wine tests do not provoke."""

import sys
import types

import pytest

from xlrisk.addin import builder, doctor
from xlrisk.addin.locations import Engine, xlstart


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


@pytest.mark.parametrize(
    ("check", "name", "value"),
    [
        (doctor.check_office, "", r"C:\Program Files\WindowsApps\Microsoft.Office\EXCEL.exe"),
        (doctor.check_macro_policy, "AllLocationsDisabled", 1),
        (doctor.check_macro_policy, "RequireAddinSig", 1),
    ],
)
def test_settings_that_stop_the_addin(monkeypatch, check, name, value):
    monkeypatch.setattr(doctor, "_setting", lambda _, asked: value if asked == name else None)
    assert check()[0] == doctor.FAIL


def test_a_leftover_excel(monkeypatch):
    monkeypatch.setattr(
        doctor.subprocess, "run", lambda *_, **__: types.SimpleNamespace(stdout=b'"EXCEL.EXE","4242"\r\n')
    )
    status, text = doctor.check_processes()
    assert status == doctor.WARN and "Task Manager" in text
