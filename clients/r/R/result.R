# A result folder. Its tables are read when they are first asked for.

read_result <- function(path) new_result(path, NULL)

new_result <- function(path, headline) {
  if (!file.exists(file.path(path, "manifest.json"))) {
    fail(paste(path, "is no result folder: it has no manifest.json"), bad_input = TRUE)
  }
  known <- new.env(parent = emptyenv())
  known$path <- normalizePath(path)
  known$manifest <- jsonlite::read_json(file.path(path, "manifest.json"), simplifyVector = TRUE)
  known$headline <- if (is.null(headline)) known$manifest[["details"]] else headline
  structure(known, class = "pendolo_result")
}

# Returns the paths of the tables and of the result folders within, by name.
entries <- function(result) {
  paths <- list.files(get("path", envir = result), full.names = TRUE)
  paths <- paths[grepl(table_suffix, paths) | file.exists(file.path(paths, "manifest.json"))]
  names(paths) <- sub(table_suffix, "", basename(paths))
  paths
}

names.pendolo_result <- function(x) c(names(entries(x)), "headline", "manifest", "path")

`[[.pendolo_result` <- function(x, name) {
  if (!exists(name, envir = x, inherits = FALSE)) {
    paths <- entries(x)
    found <- intersect(c(name, gsub("_", "-", name)), names(paths))
    if (length(found) == 0) {
      fail(sprintf("%s has no table %s, but %s", x$path, name, toString(names(paths))))
    }
    path <- paths[[found[1]]]
    assign(name, if (dir.exists(path)) read_result(path) else read_table(path), envir = x)
  }
  get(name, envir = x)
}

`$.pendolo_result` <- function(x, name) x[[name]]

describe <- function(result) {
  sprintf("Results of pendolo %s in %s: %s", result$manifest$command, result$path, toString(names(entries(result))))
}

print.pendolo_result <- function(x, ...) {
  cat(describe(x), "\n")
  invisible(x)
}

# Shows the report in a notebook. The frame keeps its scripts and styles apart from the notebook's.
report_frame <- function(obj, ...) {
  path <- file.path(obj$path, "report.html")
  if (!file.exists(path)) {
    return(paste0("<pre>", escape_html(describe(obj)), "</pre>"))
  }
  page <- paste(escape_html(readLines(path, encoding = "UTF-8", warn = FALSE)), collapse = "&#10;")
  paste0('<iframe sandbox="allow-scripts" style="width:100%;height:720px;border:0" srcdoc="', page, '"></iframe>')
}

knit_result <- function(x, ...) {
  if (knitr::is_html_output()) knitr::asis_output(paste0("\n```{=html}\n", report_frame(x), "\n```\n")) else print(x)
}

escape_html <- function(text) {
  entities <- c("&" = "&amp;", "<" = "&lt;", ">" = "&gt;", "\"" = "&quot;")
  for (mark in names(entities)) {
    text <- gsub(mark, entities[[mark]], text, fixed = TRUE)
  }
  text
}
