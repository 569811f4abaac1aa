import pytest
from oletools.olevba import VBA_Parser

from tests.addin.excel import Engine, Excel
from xlrisk.addin import builder, dispatcher, locations, reasons, windows_registry


@pytest.fixture(scope="session")
def xlam(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlrisk.xlam"
    path.write_bytes(builder.build(locations.Engine.at(r"%LOCALAPPDATA%\Zoë & Co\xlrisk")))
    return path


@pytest.fixture(scope="session")
def sources(xlam):
    """The modules as olevba reads them back."""
    macros = VBA_Parser(str(xlam)).extract_macros()
    return {name.removesuffix(".bas"): code for _, _, name, code in macros if name.startswith("Xlr")}


@pytest.fixture
def engine():
    """The real dispatcher, with nothing on record, as when Excel has just started."""
    reasons._said.clear()
    return Engine(lambda *request: dispatcher.dispatch(*request)[0][0])


@pytest.fixture
def excel(sources, engine):
    """A3:A102 holds losses of 1 to 100, as P&L."""
    app = Excel(sources, engine)
    for row in range(1, 101):
        app.sheet(1).set_value(f"A{row + 2}", -float(row))
    return app


@pytest.fixture
def registry(monkeypatch):
    """An empty Windows registry, to fill: each key's values by its path, or None for one that may not be read."""
    keys = {}

    def read(wanted):
        wanted, known = wanted.lower(), {key.lower(): values for key, values in keys.items()}
        below = [key.removeprefix(wanted + "\\").split("\\")[0] for key in known if key.startswith(wanted + "\\")]
        if wanted not in known and not below:
            raise FileNotFoundError(wanted)
        if (values := known.get(wanted, {})) is None:
            raise PermissionError(wanted)
        return list(dict.fromkeys(below)), [(name, data, 0) for name, data in values.items()]

    monkeypatch.setattr(windows_registry, "_read", read)
    return keys
