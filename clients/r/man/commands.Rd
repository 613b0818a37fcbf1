\name{commands}
\alias{pendolo}
\alias{init}
\alias{models}
\alias{schema}
\alias{od_import}
\alias{od_summary}
\alias{od_generate}
\alias{run}
\alias{solve}
\alias{compare}
\alias{cases}
\alias{r0}
\alias{rt}
\alias{fit}
\alias{forecast}
\alias{experiment}
\alias{topologies}
\alias{sensitivity}
\alias{submit}
\alias{merge}
\alias{report}
\alias{export}
\alias{version}
\title{Run a command of Pendolo}
\description{
Each command of the program is a function. Call it with its package, as in \code{pendolo::run()}: attaching the package
would mask R's own \code{solve}, \code{merge}, \code{rt} and \code{version}. \code{help = TRUE} lists a command's flags.
}
\usage{
init(..., scenario = NULL)
models(..., scenario = NULL)
schema(..., scenario = NULL)
od_import(..., scenario = NULL)
od_summary(..., scenario = NULL)
od_generate(..., scenario = NULL)
run(..., scenario = NULL)
solve(..., scenario = NULL)
compare(..., scenario = NULL)
cases(..., scenario = NULL)
r0(..., scenario = NULL)
rt(..., scenario = NULL)
fit(..., scenario = NULL)
forecast(..., scenario = NULL)
experiment(..., scenario = NULL)
topologies(..., scenario = NULL)
sensitivity(..., scenario = NULL)
submit(..., scenario = NULL)
merge(..., scenario = NULL)
report(..., scenario = NULL)
export(..., scenario = NULL)
version(..., scenario = NULL)
}
\arguments{
  \item{...}{Unnamed arguments are the command's files: a path, a data frame, a result, or a scenario as a list. Named
    ones are its flags, with \code{_} for \code{-}. A vector repeats a flag, and a named one gives NAME=VALUE pairs.}
  \item{scenario}{The same as the first unnamed argument.}
}
\value{
A result, as from \code{\link{read_result}}. A command that writes no result folder returns what \code{--json} prints.
Bad input is an error of class \code{pendolo_input_error}, with the program's own message.
}
\examples{
\dontrun{
result <- pendolo::run(days = 20, runs = 4, set = c(r0 = 2.5))
result$runs
}
}
