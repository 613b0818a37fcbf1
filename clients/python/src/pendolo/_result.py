"""A result folder."""

import html
import json
import os
from pathlib import Path
from typing import Union

import pandas as pd

from ._program import InputError
from ._tables import SUFFIXES, read_table

Json = Union[None, bool, int, float, str, list["Json"], dict[str, "Json"]]


class Result:
    """The results of a command.

    Each table is an attribute and an item: result.runs and result["runs"] are runs.csv, as a data frame. A hyphen in
    its name may be an underscore. A folder within, such as a scenario of an experiment, is a Result in the same way.
    Use a Result wherever a path is wanted.
    """

    def __init__(self, path: Union[str, "os.PathLike[str]"], headline: Json = None) -> None:
        self.path = Path(path).absolute()
        """The folder."""
        try:
            self.manifest: dict[str, Json] = json.loads((self.path / "manifest.json").read_text(encoding="utf-8"))
            """The version, the inputs, the warnings and the timing."""
        except FileNotFoundError:
            raise InputError(f"{path} is no result folder: it has no manifest.json") from None
        self.headline = self.manifest.get("details") if headline is None else headline
        """The headline results, as --json prints them."""
        self._opened: dict[str, Union[pd.DataFrame, Result]] = {}

    def _entries(self) -> dict[str, Path]:
        entries = {}
        for path in sorted(self.path.iterdir()):
            for suffix in SUFFIXES:
                if path.name.endswith(suffix):
                    entries[path.name.removesuffix(suffix)] = path
            if (path / "manifest.json").is_file():
                entries.setdefault(path.name, path)
        return entries

    def keys(self) -> list[str]:
        """Return the names of the tables, and of the result folders within."""
        return list(self._entries())

    def __getitem__(self, name: str) -> Union[pd.DataFrame, "Result"]:
        if name not in self._opened:
            entries = self._entries()
            path = entries.get(name) or entries.get(name.replace("_", "-"))
            if path is None:
                raise KeyError(f"{self.path} has no table {name}, but {', '.join(entries)}")
            self._opened[name] = Result(path) if path.is_dir() else read_table(path)
        return self._opened[name]

    def __getattr__(self, name: str) -> Union[pd.DataFrame, "Result"]:
        if name.startswith("_"):
            raise AttributeError(name)
        try:
            return self[name]
        except KeyError as missing:
            raise AttributeError(missing.args[0]) from None

    def __contains__(self, name: str) -> bool:
        return name in self.keys()

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *(name.replace("-", "_") for name in self.keys())]

    def __fspath__(self) -> str:
        return str(self.path)

    def __repr__(self) -> str:
        return f"<results of pendolo {self.manifest.get('command')} in {self.path}: {', '.join(self.keys())}>"

    def _repr_html_(self) -> str:
        """Show the report in a notebook. The frame keeps its scripts and styles apart from the notebook's."""
        report = self.path / "report.html"
        if not report.is_file():
            return f"<pre>{html.escape(repr(self))}</pre>"
        page = html.escape(report.read_text(encoding="utf-8"))
        return f'<iframe sandbox="allow-scripts" style="width:100%;height:720px;border:0" srcdoc="{page}"></iframe>'
