"""The process that the add-in starts: xlwings' COM server, under the class ID that its DLL chose."""

import sys

from .. import log

if __name__ == "__main__":
    try:
        import xlwings

        # Imported first, so that a broken environment fails at the start, where the DLL sees it at once.
        from . import dispatcher  # noqa: F401

        xlwings.serve(sys.argv[1])
    except Exception as error:
        log.unexpected("starting the engine", error)
        sys.exit(1)
