\name{program}
\alias{program}
\title{Find the program}
\description{Looks at the environment variable \code{PENDOLO_BIN}, and then for \code{pendolo} on the PATH.}
\usage{program()}
\value{The program's path. If there is none, the error says how to get it.}
