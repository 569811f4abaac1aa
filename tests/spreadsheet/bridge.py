"""Runs inside LibreOffice, whose Python is not the project's. It passes each call to one worker that is."""

import json
import os
import subprocess

_workers = []


def send(request):
    if not _workers:
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON") and k != "LD_LIBRARY_PATH"}
        command = json.loads(os.environ["XLRISK_WORKER"])
        _workers.append(
            subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment)
        )
    _workers[0].stdin.write(json.dumps(request) + "\n")
    _workers[0].stdin.flush()
    return tuple(map(tuple, json.loads(_workers[0].stdout.readline())))
