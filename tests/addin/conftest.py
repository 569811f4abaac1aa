import pytest
from oletools.olevba import VBA_Parser

from xlrisk.addin import builder
from xlrisk.addin.locations import Engine


@pytest.fixture(scope="session")
def xlam(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlrisk.xlam"
    path.write_bytes(builder.build(Engine.at(r"%LOCALAPPDATA%\Zoë & Co\xlrisk")))
    return path


@pytest.fixture(scope="session")
def sources(xlam):
    """The modules as olevba reads them back."""
    macros = VBA_Parser(str(xlam)).extract_macros()
    return {name.removesuffix(".bas"): code for _, _, name, code in macros if name.startswith("Xlr")}
