"""How a case's transactions were read, kept so that next month's export is read alike."""

from dataclasses import replace

import msgspec

from bayesprobe._errors import InputError
from bayesprobe._ingest.options import FileOptions, ReadOptions
from bayesprobe._ingest.reading import Habits, Reading
from bayesprobe._ingest.table.table import Table


class Settings(msgspec.Struct):
    options: ReadOptions = msgspec.field(default_factory=ReadOptions)
    file: FileOptions = msgspec.field(default_factory=FileOptions)
    habits: Habits | None = None  # a case from before format 3 has none


def written(reading: Reading, table: Table) -> str:
    """The settings as JSON. What the file itself decided is kept too, since a shorter export may not show it."""
    options = replace(reading.options, **reading.decided)
    return msgspec.json.encode(Settings(options, table.given, reading.habits), enc_hook=float).decode()


def recalled(settings: str) -> Settings:
    """The settings that `written` stored, or the defaults for a case from before settings were kept."""
    try:
        return msgspec.json.decode(settings, type=Settings) if settings else Settings()
    except msgspec.DecodeError as error:
        raise InputError("This case's reading settings cannot be understood. Upgrade BayesProbe.") from error


def of_the_case(reading: Reading) -> Settings | None:
    """The settings of the case that the file is being added to. None for a new case."""
    return None if reading.earlier is None else recalled(reading.earlier.settings)
