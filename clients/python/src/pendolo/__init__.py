"""Run the epidemic simulator Pendolo, and read its results as data frames.

    import pendolo
    result = pendolo.run(days=20, runs=4)
    result.summary, result.runs, result.places

Each command of the program is a function whose arguments are its flags. The program does all the modelling.
"""

from ._commands import Command
from ._program import InputError, PendoloError, PendoloWarning, program
from ._result import Result

init = Command("init")
models = Command("models")
schema = Command("schema")
od_import = Command("od import")
od_summary = Command("od summary")
od_generate = Command("od generate")
run = Command("run")
solve = Command("solve")
compare = Command("compare")
cases = Command("cases")
r0 = Command("r0")
rt = Command("rt")
fit = Command("fit")
forecast = Command("forecast")
experiment = Command("experiment")
topologies = Command("topologies")
sensitivity = Command("sensitivity")
submit = Command("submit")
merge = Command("merge")
report = Command("report")
export = Command("export")
version = Command("version")

__all__ = [
    "InputError", "PendoloError", "PendoloWarning", "Result", "program",
    "init", "models", "schema", "od_import", "od_summary", "od_generate", "run", "solve", "compare", "cases", "r0",
    "rt", "fit", "forecast", "experiment", "topologies", "sensitivity", "submit", "merge", "report", "export",
    "version",
]
