"""Calls the engine as the add-in's VBA does, through xlwings' DLL and COM, with no Excel. Windows only."""

import contextlib
import ctypes
import os
from importlib import metadata
from pathlib import Path
from typing import Any

from ..engine.core.errors import NoAnswer
from .locations import Engine
from .packing import is_packed


class _Variant(ctypes.Structure):
    _fields_ = [
        ("kind", ctypes.c_ushort),
        ("reserved", ctypes.c_ushort * 3),
        ("pointer", ctypes.c_void_p),
        ("more", ctypes.c_void_p),
    ]


def dll_path(engine: Engine, bits: int = 64) -> Path:
    return Path(engine.prefix) / f"xlwings{bits}-{metadata.version('xlwings')}.dll"


def _typed(argument: Any) -> Any:
    """A packed range with the types that VBA gives it. pywin32 would send any other sequence as Variants."""
    if not is_packed(argument):
        return argument
    import pythoncom
    from win32com.client import VARIANT

    var_types, numbers, *rest = argument
    return (
        VARIANT(pythoncom.VT_ARRAY | pythoncom.VT_UI1, var_types),
        VARIANT(pythoncom.VT_ARRAY | pythoncom.VT_R8, numbers),
        *rest,
    )


class Client:
    """Like the VBA, it keeps its server, and starts a new one once if that has died."""

    def __init__(self, engine: Engine) -> None:
        self._engine, self._restarts = engine, 0
        self._running: Any = None
        self._dll = ctypes.WinDLL(str(dll_path(engine)))  # type: ignore[attr-defined]

    def _activate(self, mode: int) -> _Variant:
        result, command = _Variant(), self._engine.command(f"{os.getpid()}-{id(self)}-{self._restarts}")
        try:
            with contextlib.chdir(self._engine.folder):
                failure = self._dll.XLPyDLLActivateAuto(ctypes.byref(result), command.encode("mbcs"), mode)
        except OSError as error:
            raise NoAnswer(f"the engine cannot be started in {self._engine.folder}: {error}") from None
        if failure:
            raise NoAnswer(" ".join(ctypes.wstring_at(result.pointer).split())[:300])
        return result

    def _server(self) -> Any:
        import pythoncom

        if self._running is None:
            self._running = pythoncom.ObjectFromAddress(self._activate(1).pointer, pythoncom.IID_IDispatch)
        return self._running

    def invoke(self, method: str, *arguments: Any) -> Any:
        """A method of xlwings' server. Its name is looked up at each call, as VBA does for an Object."""
        import pythoncom

        server = self._server()
        return server.Invoke(server.GetIDsOfNames(method), 0, pythoncom.DISPATCH_METHOD, True, *arguments)

    def call_udf(self, module: str, function: str, arguments: tuple[Any, ...]) -> Any:
        import pythoncom

        try:
            return self.invoke("CallUDF", module, function, arguments)
        except pythoncom.com_error:
            self.close()
        try:
            return self.invoke("CallUDF", module, function, arguments)
        except pythoncom.com_error as error:
            raise NoAnswer(str(error)[:300]) from None

    def ask(self, name: str, *arguments: Any, cell: str = "", years: tuple[float, ...] = ()) -> Any:
        """One round trip. A negative int is the ticket of work that is not yet done."""
        request = (name, cell, tuple(map(_typed, arguments)))
        return self.call_udf("xlrisk.addin.dispatcher", "dispatch", (*request, years) if years else request)

    def call(self, name: str, *arguments: Any, cell: str = "", years: tuple[float, ...] = ()) -> Any:
        reply = self.ask(name, *arguments, cell=cell, years=years)
        while isinstance(reply, int) and reply < 0:
            reply = self.ask("wait", reply)
        return reply

    def close(self) -> None:
        self._running = None
        with contextlib.suppress(NoAnswer):
            self._activate(-1)
        self._restarts += 1


def prove(engine: Engine) -> None:
    """Raises NoAnswer unless a known figure comes back through the whole chain."""
    try:
        client = Client(engine)
    except OSError as error:
        raise NoAnswer(f"xlwings' DLL does not load: {error}") from None
    with contextlib.closing(client):
        found = client.call(
            "VAR_HIST", tuple((float(loss),) for loss in range(1, 101)), 0.95, None, None, None, "kind=losses"
        )
    if not isinstance(found, float) or abs(found - 95.05) > 1e-9:
        raise NoAnswer(f"the engine gave {found!r} where 95.05 is right")
