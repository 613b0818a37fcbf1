# Each command of the program is a function whose named arguments are its flags.

command <- function(name) {
  words <- strsplit(name, " ", fixed = TRUE)[[1]]
  function(..., scenario = NULL) {
    line <- command_line(c(list(scenario), list(...)))
    if ("--help=true" %in% line$arguments) {
      return(cat(execute(c(words, "--help"), "")))
    }
    headline <- jsonlite::fromJSON(execute(c(words, "--json", line$arguments), line$scenario))
    out <- if (is.list(headline)) headline[["out"]]
    if (is.character(out) && file.exists(file.path(out, "manifest.json"))) {
      return(new_result(out, headline))
    }
    headline
  }
}

init <- command("init")
models <- command("models")
schema <- command("schema")
od_import <- command("od import")
od_summary <- command("od summary")
od_generate <- command("od generate")
run <- command("run")
solve <- command("solve")
compare <- command("compare")
cases <- command("cases")
r0 <- command("r0")
rt <- command("rt")
fit <- command("fit")
forecast <- command("forecast")
experiment <- command("experiment")
topologies <- command("topologies")
sensitivity <- command("sensitivity")
submit <- command("submit")
merge <- command("merge")
report <- command("report")
export <- command("export")
version <- command("version")
