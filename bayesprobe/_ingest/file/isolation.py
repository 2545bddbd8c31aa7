"""Running a native reader apart, so that no file can end the server, and with it every colleague's work."""

import logging
import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

from bayesprobe._errors import InputError
from bayesprobe._ingest import limits

READER = Path(__file__).with_name("native.py")
BASE_MEMORY = 800_000_000  # bytes that any file may use
LONGEST_SECONDS = 1_800
_LEAN = {"ARROW_DEFAULT_MEMORY_POOL": "system", "OPENBLAS_NUM_THREADS": "1"}  # others reserve memory in advance
_PYTHONS_OWN_FAILURES = (1, 2)  # exit codes
_OUT_OF_MEMORY = (b"MemoryError", b"memory allocation", b"bad_alloc")


def read_apart(file: str, damaged: InputError, reader: str, *arguments: object) -> dict[str, Any]:
    """Calls the function of native.py that `reader` names. Whatever goes wrong there is a refusal here."""
    command = [sys.executable, "-P", str(READER)]
    request = pickle.dumps((reader, arguments), 5)
    try:
        done = subprocess.run(
            command, input=request, capture_output=True, env=os.environ | _LEAN, timeout=LONGEST_SECONDS
        )
    except subprocess.TimeoutExpired as error:
        raise limits.refusal(file, "The file took too long to read.", "Save the table as CSV.") from error
    if not done.returncode:
        return pickle.loads(done.stdout)
    if any(words in done.stderr for words in _OUT_OF_MEMORY):
        fault = "The file would take far more memory than a table of its size needs, so it may be damaged."
        raise limits.refusal(file, fault, "Export it again, or save the table as CSV.")
    if done.returncode in _PYTHONS_OWN_FAILURES:
        logging.getLogger("bayesprobe").error("The reader failed: %s", done.stderr.decode(errors="replace")[-2000:])
        raise limits.refusal(file, "The reader for this kind of file could not run.", "Save the table as CSV.")
    raise damaged
