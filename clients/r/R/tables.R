# Reads a table of a result folder, with each column in its proper type.

table_suffix <- "\\.(csv|csv\\.gz|parquet)$"

# These hold ids and names, which stay text even where they look like numbers.
text_columns <- paste0(
  "^((.*_)?id|(origin_|destination_)?name|(contact_)?age|place|group|level|scenario|folder|campaign|candidate|",
  "measure|location|location_code|origin|destination|from|to|home|work|source|target)$"
)

# A code such as a province's "03" is text in any column.
padded_code <- "^0\\d+$"

# These may hold a name that looks like a date or a flag.
name_columns <- c("id", "name", "place", "group", "scenario",
                  "age", "contact_age", "campaign")

# Returns a table with ids as text, dates as dates and flags as logicals. Only an empty cell is missing.
read_table <- function(path) {
  if (endsWith(path, ".parquet")) {
    if (!requireNamespace("arrow", quietly = TRUE)) {
      fail(paste(path, "needs the package arrow. Install that, or run with format = \"gzip\"."))
    }
    return(as.data.frame(arrow::read_parquet(path)))
  }
  table <- utils::read.csv(path, colClasses = "character", na.strings = "", check.names = FALSE, encoding = "UTF-8")
  table[] <- Map(typed, names(table), table)
  table
}

typed <- function(name, column) {
  values <- unique(column[!is.na(column)])
  all_match <- function(pattern) length(values) > 0 && all(grepl(pattern, values))
  if (!name %in% name_columns && all_match("^\\d{4}-\\d\\d-\\d\\d$")) {
    return(as.Date(values)[match(column, values)])
  }
  if (!grepl(text_columns, name) && !any(grepl(padded_code, values))) {
    if (all_match("^(true|false)$")) {
      return(column == "true")
    }
    if (!anyNA(suppressWarnings(as.numeric(values)))) {
      return(as.numeric(column))
    }
  }
  # The program writes an apostrophe before text that a spreadsheet would run as a formula.
  sub("^'([-=+@\t\r])", "\\1", column)
}
