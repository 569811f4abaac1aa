"""Runs in the installed Windows environment: calls the engine through the DLL and COM, and saves the replies."""

import datetime
import io
import os
import pickle
import sys
import time
import types

import xlwings.udfs

import xlrisk.udfs
from xlrisk.addin.client import Client
from xlrisk.addin.locations import Engine
from xlrisk.addin.packing import packed
from xlrisk.engine.core.errors import NoAnswer


def plain(value):
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value.isoformat()[:10] if isinstance(value, datetime.datetime) else value


def packed_if_table(value):
    return packed(value) if isinstance(value, tuple) and isinstance(value[0], tuple) else value


def kill_server(client):
    """Without the DLL's knowledge, as a crash would."""
    pid = client.invoke("Var", client.invoke("Eval", "__import__('os').getpid()"), False)
    os.kill(pid, 9)
    time.sleep(1)
    return pid


def main(requests_file, replies_file):
    with open(requests_file, "rb") as stream:
        requests = pickle.load(stream)
    client = Client(Engine.default())
    replies = {
        "dispatched": {
            key: plain(client.call(name, *given, cell=cell))
            for key, (name, cell, given) in requests["dispatched"].items()
        },
        "packed": {
            key: plain(client.call(name, *map(packed_if_table, given)))
            for key, (name, _, given) in requests["dispatched"].items()
            if name.isupper()
        },
        "direct": {
            key: plain(client.call_udf("xlrisk.udfs", name, given)) for key, (name, given) in requests["direct"].items()
        },
    }
    first = kill_server(client)
    replies["after a kill"] = client.call("GEV_INV", 0.95, 0.0, 1.0, 0.5)
    replies["servers"] = (first, kill_server(client))
    client.close()

    broken = Client(Engine(sys.prefix, sys.prefix + r"\absent.exe", ""))
    try:
        broken.call("RISK_VERSION")
    except NoAnswer as error:
        replies["cannot start"] = str(error)

    wrappers = io.StringIO()
    xlwings.udfs.generate_vba_wrapper("xlrisk.udfs", xlrisk.udfs, wrappers, types.SimpleNamespace(Name="Book1.xlsm"))
    replies["wrappers"] = wrappers.getvalue()
    with open(replies_file, "wb") as stream:
        pickle.dump(replies, stream)


if __name__ == "__main__":
    main(*sys.argv[1:])
