import os
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl

from tests.support import ROOT, xlrisk
from xlrisk.engine.garch._kernel import search


def lend_garch_kernel(package):
    """It takes half a minute to compile. Numba trusts a cache whose source has the same time and size."""
    source = Path(search.__file__)
    theirs = package / source.relative_to(ROOT / "xlrisk")
    shutil.copystat(source, theirs)
    (theirs.parent / "__pycache__").mkdir(exist_ok=True)
    for file in source.parent.glob("__pycache__/*.nb[ic]"):
        shutil.copy(file, theirs.parent / "__pycache__")


def test_the_demo_runs_from_a_wheel_outside_the_checkout(tmp_path):
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "-w", tmp_path, ROOT], check=True)
    subprocess.run([*pip, "install", "--no-deps", "--target", tmp_path / "site", *tmp_path.glob("*.whl")], check=True)
    package = tmp_path / "site" / "xlrisk"
    lend_garch_kernel(package)
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    done = xlrisk("demo", **outside)
    assert done.returncode == 0 and "GARCH_VAR" in done.stdout, done.stderr
    assert done.stderr.count("Compiling the numerical kernels") == 1
    assert openpyxl.load_workbook(tmp_path / "xlrisk_demo.xlsx", data_only=True)["Demo"]["B9"].value > 0
    assert xlrisk("addin", **outside).returncode == 0
    show_help = "from xlrisk.addin import help_page as h; print(h.folder(), 'id=\"methods--garch\"' in h.html())"
    shown = subprocess.run([sys.executable, "-c", show_help], capture_output=True, text=True, **outside)
    assert shown.stdout.strip() == f"{tmp_path / 'site' / 'xlrisk' / 'manual'} True", shown.stderr
    assert (package / "py.typed").is_file()
    assert list(package.rglob("tables*.nbi")), "the wheel's own copy should have run"
    assert {file.name for file in (package / "workbooks").iterdir()} == {
        file.name for file in (ROOT / "workbooks").iterdir()
    }
