# Finds the program, runs it, and passes on what it says.

bad_input_status <- 2
milliseconds_to_stop <- 30000

program <- function() {
  named <- Sys.getenv("PENDOLO_BIN")
  found <- unname(Sys.which(if (nzchar(named)) path.expand(named) else "pendolo"))
  if (nzchar(found)) {
    return(found)
  }
  cause <- "The program pendolo is not on the PATH."
  if (nzchar(named)) {
    cause <- sprintf("PENDOLO_BIN is %s, which is no program.", named)
  }
  fail(paste(
    cause, "Unpack a release archive, or run: go install github.com/pendolo/pendolo/cmd/pendolo@latest.",
    "Then put its folder on the PATH, or set PENDOLO_BIN to the program."
  ))
}

fail <- function(message, bad_input = FALSE) {
  stop(errorCondition(message, class = c(if (bad_input) "pendolo_input_error", "pendolo_error")))
}

# Runs the program with a scenario on its standard input, and returns its standard output.
execute <- function(arguments, scenario) {
  files <- tempfile(c("stdin", "stdout"))
  on.exit(unlink(files))
  writeLines(enc2utf8(scenario), files[1], useBytes = TRUE)
  progress <- Sys.getenv("PENDOLO_PROGRESS", if (interactive() || isatty(stderr())) "1" else "")
  process <- processx::process$new(
    program(), enc2utf8(arguments),
    stdin = files[1], stdout = files[2], stderr = "|", env = c("current", PENDOLO_PROGRESS = progress),
    encoding = "UTF-8"
  )
  on.exit(stop_process(process), add = TRUE, after = FALSE)
  error <- relay(process)
  process$wait()
  status <- process$get_exit_status()
  if (status != 0) {
    fail(if (nzchar(error)) error else sprintf("pendolo ended with status %d", status), status == bad_input_status)
  }
  paste(readLines(files[2], encoding = "UTF-8", warn = FALSE), collapse = "\n")
}

# Shows progress and warnings as they come, and returns the error, if there is one.
relay <- function(process) {
  unfinished <- ""
  error <- ""
  while (process$is_incomplete_error()) {
    process$poll_io(200)
    text <- paste0(unfinished, process$read_error())
    # A progress bar ends its lines with a carriage return.
    lines <- regmatches(text, gregexpr("[^\r\n]*[\r\n]", text))[[1]]
    unfinished <- substring(text, sum(nchar(lines)) + 1)
    for (line in lines) {
      if (nzchar(error) || startsWith(line, "pendolo: ")) {
        error <- paste0(error, line)
      } else if (startsWith(line, "warning: ")) {
        warning(warningCondition(trimws(sub("^warning: ", "", line)), class = "pendolo_warning"))
      } else {
        message(line, appendLF = FALSE)
      }
    }
  }
  trimws(sub("^pendolo: ", "", error))
}

# After an interrupt, asks the program to stop, so that it keeps its finished work, and shows how to resume.
stop_process <- function(process) {
  if (process$is_alive()) {
    process$interrupt()
    process$wait(milliseconds_to_stop)
    message(process$read_error(), appendLF = FALSE)
    process$kill()
  }
}
