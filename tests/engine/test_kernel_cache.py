"""A kernel's disk cache heals, and a compilation is announced. Each import here stands for a new process."""

import importlib.util
import struct
import subprocess
import sys

import numba
import pytest

from xlrisk.engine.core import compiled

SOURCE = """
from xlrisk.engine.core.compiled import kernel

@kernel("f8(f8)", lean=True)
def scaled(x):
    return x * 1234.5678
"""


@pytest.fixture
def compilations(tmp_path, monkeypatch):
    """Loads the kernel afresh, checks its answer, and counts the announcements."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(compiled, "_cache_faults", [])
    (tmp_path / "small_kernel.py").write_text(SOURCE)

    def load(times=1):
        told = []
        with compiled.announcing(lambda: told.append(True)):
            for _ in range(times):
                spec = importlib.util.spec_from_file_location("small_kernel", tmp_path / "small_kernel.py")
                module = importlib.util.module_from_spec(spec)
                monkeypatch.setitem(sys.modules, "small_kernel", module)
                spec.loader.exec_module(module)
                assert module.scaled(2.0) == 2469.1356
        assert bool(told) == bool(module.scaled.stats.cache_misses)
        return len(told)

    return load


def test_a_compilation_is_announced_and_a_cache_hit_is_not(compilations):
    assert [compilations(), compilations()] == [1, 0]
    assert not compiled._untold


def test_announcing_does_not_load_numba():
    code = "import sys, xlrisk.engine.core.compiled as c\nwith c.announcing(print): print('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"


def zeros_in_the_middle(content):
    third = len(content) // 3
    return content[:third] + bytes(third) + content[2 * third :]


DAMAGE = {
    "empty": lambda content: b"",
    "truncated": lambda content: content[: len(content) // 2],
    "all zeros": lambda content: bytes(len(content)),
    "zeros in the middle": zeros_in_the_middle,
}


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_file_costs_one_compilation(compilations, tmp_path, ending):
    compilations()
    for name, damage in DAMAGE.items():
        (file,) = tmp_path.rglob(f"*.{ending}")
        file.write_bytes(damage(file.read_bytes()))
        assert [compilations(), compilations()] == [1, 0], name
    assert compiled.cache_faults() == []


def test_machine_code_that_was_altered_is_not_run(compilations, tmp_path):
    """It would load, and give a wrong number."""
    compilations()
    (file,) = tmp_path.rglob("*.nbc")
    right, wrong = struct.pack("d", 1234.5678), struct.pack("d", 1235.5678)
    content = file.read_bytes()
    file.write_bytes(content.replace(right, wrong) if right in content else zeros_in_the_middle(content))
    assert [compilations(), compilations()] == [1, 0]


def test_an_index_that_names_an_impossible_file_heals(compilations, tmp_path):
    compilations()
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(index.read_bytes().replace(b".1.nbc", b"/1.nbc"))
    assert [compilations(), compilations()] == [1, 0]


def test_a_file_that_cannot_be_replaced_is_named_and_stops_nothing(compilations, tmp_path):
    compilations()
    (index,) = tmp_path.rglob("*.nbi")
    index.unlink()
    index.mkdir()
    assert compilations(times=2) == 1
    assert index.name in compiled.cache_faults()[0]
