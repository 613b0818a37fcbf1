\name{read_result}
\alias{read_result}
\title{Open a result folder}
\description{Opens a folder that the program wrote.}
\usage{read_result(path)}
\arguments{\item{path}{The folder.}}
\value{
A result. Each table is an element, such as \code{result$runs}: a data frame with ids as text, dates as dates and flags
as logicals. A folder within, such as a scenario of an experiment, is a result too. \code{headline} holds the headline
results, \code{manifest} the record of the inputs, and \code{path} the folder. In R Markdown and Jupyter, a result shows
its report.
}
