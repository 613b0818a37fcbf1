"""Turn Python values into a command line."""

import datetime
import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Union

import pandas as pd

Value = Union[
    None, bool, int, float, str, datetime.date, "os.PathLike[str]", pd.DataFrame,
    Sequence["Value"], Mapping[str, "Value"],
]


class CommandLine:
    """The arguments of one command, and the scenario for its standard input."""

    def __init__(self, inputs: Sequence[Value], flags: Mapping[str, Value]) -> None:
        out = flags.get("out")
        beside = Path(out).absolute().parent if isinstance(out, (str, os.PathLike)) else Path("results").absolute()
        # Results name their input files, so the tables must outlive the call.
        self._tables = beside / "pendolo-inputs"
        self.scenario = ""
        self.arguments: list[str] = []
        for name, value in flags.items():
            self._add_flag("--" + name.rstrip("_").replace("_", "-"), value)
        self.arguments.append("--")
        for value in inputs:
            self._add_input(value)

    def _add_flag(self, flag: str, value: Value) -> None:
        if isinstance(value, Mapping):
            for name, item in value.items():
                self._add_flag(f"{flag}={name}", item)
        elif isinstance(value, (list, tuple)):
            for item in value:
                self._add_flag(flag, item)
        elif value is not None:
            self.arguments.append(f"{flag}={self._text(value)}")

    def _add_input(self, value: Value) -> None:
        if isinstance(value, Mapping):
            # JSON is YAML too.
            self.scenario = json.dumps(value, default=self._plain, ensure_ascii=False, indent=1)
            self.arguments.append("-")
        elif isinstance(value, (list, tuple)):
            for item in value:
                self._add_input(item)
        elif value is not None:
            self.arguments.append(self._text(value))

    def _text(self, value: Value) -> str:
        plain = value if isinstance(value, (str, int, float)) else self._plain(value)
        if isinstance(plain, bool):
            return str(plain).lower()
        if isinstance(plain, float) and plain.is_integer():
            return str(int(plain))
        return str(plain)

    def _plain(self, value: Value) -> Value:
        """Return what stands in a scenario for a value that JSON lacks."""
        if isinstance(value, pd.DataFrame):
            return self._save(value)
        if isinstance(value, datetime.date):
            return value.strftime("%Y-%m-%d")
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if hasattr(value, "tolist"):  # numpy's numbers and arrays, and pandas's series
            listed: Value = getattr(value, "tolist")()
            return listed
        raise TypeError(f"cannot pass a {type(value).__name__} to pendolo")

    def _save(self, table: pd.DataFrame) -> str:
        """Write a table under a name that its contents decide, so that repeating a call can resume its work."""
        labelled = any(table.index.names) or not pd.api.types.is_integer_dtype(table.index)
        contents = table.to_csv(index=labelled, lineterminator="\n", float_format="%.15g").encode()
        path = self._tables / f"{hashlib.sha256(contents).hexdigest()[:16]}.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents)
        return str(path)
