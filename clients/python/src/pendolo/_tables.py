"""Read a table of a result folder, with each column in its proper type."""

import re
from pathlib import Path

import pandas as pd

SUFFIXES = (".csv", ".csv.gz", ".parquet")

# These hold ids and names, which stay text even where they look like numbers.
TEXT_COLUMNS = re.compile(
    r"(.*_)?id|(origin_|destination_)?name|(contact_)?age|place|group|level|scenario|folder|campaign|candidate|"
    r"measure|location|location_code|origin|destination|from|to|home|work|source|target"
)
# A code such as a province's "03" is text in any column. The first rows tell, since a table may have millions.
PADDED_CODE = r"0\d+"
ROWS_INSPECTED = 10_000
# These may hold a name that looks like a date or a flag.
NAME_COLUMNS = ("id", "name", "place", "group", "scenario", "age", "contact_age", "campaign")
DATE = r"\d{4}-\d\d-\d\d"
# The program writes an apostrophe before text that a spreadsheet would run as a formula.
GUARDED = r"^'(?=[=+\-@\t\r])"


def read_table(path: Path) -> pd.DataFrame:
    """Return a table with ids as text, dates as dates and flags as booleans. Only an empty cell is missing."""
    if path.suffix == ".parquet":
        table = pd.read_parquet(path)
        if "date" in table:
            table["date"] = pd.to_datetime(table["date"])
        return table
    first = pd.read_csv(path, dtype=str, keep_default_na=False, nrows=ROWS_INSPECTED)
    padded = [name for name in first if first[name].str.fullmatch(PADDED_CODE).any()]
    texts = {name: str for name in first if TEXT_COLUMNS.fullmatch(name) or name in padded}
    table = pd.read_csv(path, dtype=texts, keep_default_na=False, na_values=[""], low_memory=False,
                        float_precision="round_trip")
    for name in table.columns:
        table[name] = _typed(name, table[name])
    return table


def _typed(name: str, column: pd.Series) -> pd.Series:
    values = pd.Series(column.dropna().unique())
    kind = pd.api.types.infer_dtype(values)
    if kind == "boolean" and column.hasnans:
        return column.astype("boolean")
    if kind != "string":
        return column
    if name not in NAME_COLUMNS and values.str.fullmatch(DATE).all():
        return pd.to_datetime(column)
    if values.str.contains(GUARDED).any():
        return column.str.replace(GUARDED, "", regex=True)
    return column
