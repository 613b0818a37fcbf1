# Turns R values into a command line.

# Returns the arguments for some values, of which the named ones are flags, and the scenario for the standard input.
command_line <- function(values) {
  labels <- if (is.null(names(values))) character(length(values)) else names(values)
  # Results name their input files, so the tables must outlive the call.
  beside <- if (is.null(values[["out"]])) "results" else dirname(as_text(values[["out"]]))
  tables <- file.path(beside, "pendolo-inputs")
  flags <- character()
  inputs <- character()
  scenario <- ""
  for (i in seq_along(values)) {
    value <- plain(values[[i]], tables)
    if (nzchar(labels[i])) {
      flags <- c(flags, as_flags(labels[i], value))
    } else if (is.list(value) && !is.null(names(value))) {
      # JSON is YAML too.
      scenario <- jsonlite::toJSON(value, auto_unbox = TRUE, digits = NA, null = "null", pretty = TRUE)
      inputs <- c(inputs, "-")
    } else {
      inputs <- c(inputs, unlist(lapply(value, as_text)))
    }
  }
  list(arguments = c(flags, "--", inputs), scenario = as.character(scenario))
}

# A vector or a list repeats its flag, and its names give NAME=VALUE pairs.
as_flags <- function(name, value) {
  if (length(value) == 0) {
    return(character())
  }
  texts <- vapply(value, as_text, "")
  if (!is.null(names(value))) {
    texts <- paste0(names(value), "=", texts)
  }
  paste0("--", gsub("[_.]", "-", name), "=", texts)
}

as_text <- function(value) {
  if (inherits(value, "pendolo_result")) {
    return(value$path)
  }
  if (is.logical(value)) {
    return(tolower(value))
  }
  if (is.numeric(value)) {
    return(format(value, scientific = FALSE, digits = 15, decimal.mark = "."))
  }
  as.character(value)
}

# Replaces tables by the paths of files, dates by text, and named vectors by lists, at any depth.
plain <- function(value, tables) {
  if (is.data.frame(value) || is.matrix(value)) {
    return(save_table(value, tables))
  }
  if (inherits(value, "pendolo_result")) {
    return(value$path)
  }
  if (is.list(value) || !is.null(names(value))) {
    return(lapply(value, plain, tables))
  }
  if (inherits(value, c("Date", "POSIXt"))) {
    return(format(value, "%Y-%m-%d"))
  }
  if (is.factor(value)) as.character(value) else value
}

# Writes a table under a name that its contents decide, so that repeating a call can resume its work.
save_table <- function(table, tables) {
  # Without this, the id 100000 would become 1e+05.
  old <- options(scipen = 100)
  draft <- tempfile()
  on.exit({
    options(old)
    unlink(draft)
  })
  labelled <- if (is.matrix(table)) !is.null(rownames(table)) else is.character(attr(table, "row.names"))
  header <- if (labelled) NA else !is.null(colnames(table))
  utils::write.table(
    table, draft,
    sep = ",", qmethod = "double", na = "", row.names = labelled, col.names = header, fileEncoding = "UTF-8"
  )
  dir.create(tables, recursive = TRUE, showWarnings = FALSE)
  path <- file.path(normalizePath(tables), paste0(substr(tools::md5sum(draft), 1, 16), ".csv"))
  file.copy(draft, path, overwrite = TRUE)
  path
}
