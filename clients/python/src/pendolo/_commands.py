"""Call a command of the program."""

import json
from pathlib import Path
from typing import Union

from ._arguments import CommandLine, Value
from ._program import execute
from ._result import Json, Result


class Command:
    """A command of the program, as a function.

    Its positional arguments are the command's files: a path, a data frame, or a scenario as a dictionary. Its keyword
    arguments are the flags, with _ for -, and from_ for --from. A list repeats a flag, and a dictionary gives
    NAME=VALUE pairs. It returns a Result or, if the command writes no result folder, what --json prints.
    """

    def __init__(self, name: str) -> None:
        self._words = name.split()
        self.__doc__ = f"Run `pendolo {name}`. Its method help() lists the flags.\n\n{Command.__doc__}"

    def __call__(self, *inputs: Value, scenario: Value = None, **flags: Value) -> Union[Result, Json]:
        return self._call(CommandLine([scenario, *inputs], flags))

    def _call(self, line: CommandLine) -> Union[Result, Json]:
        headline: Json = json.loads(execute([*self._words, "--json", *line.arguments], line.scenario))
        out = headline.get("out") if isinstance(headline, dict) else None
        if isinstance(out, str) and Path(out, "manifest.json").is_file():
            return Result(out, headline)
        return headline

    def help(self) -> None:
        """Print what the command does, and its flags."""
        print(execute([*self._words, "--help"], ""))
