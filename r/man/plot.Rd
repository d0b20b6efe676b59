\name{plot.krevelen_peaks}
\alias{plot.krevelen_peaks}
\alias{plot.krevelen_study}
\title{Draw a result or a study}
\description{Draws a figure of \command{krevelen plot} on the current device, or saves it.}
\usage{
\method{plot}{krevelen_peaks}(x, y = "van-krevelen", ..., file = NULL, axes = NULL)
\method{plot}{krevelen_study}(x, y = "ordination", ..., file = NULL, axes = NULL)
}
\arguments{
\item{x}{A result of \code{\link{assign_formulae}} or \code{\link{study}}.}
\item{y}{The kind of figure, such as \code{"kendrick"} or \code{"classes"}.}
\item{...}{The figure's options, such as \code{colour = "dbe"} or \code{regions = TRUE}.
\command{krevelen plot --help} lists the kinds and their options.}
\item{file}{A file that ends in \file{.svg}, \file{.png} or \file{.pdf}, to write in place of drawing.}
\item{axes}{The columns on the axes, such as \code{c("o_c", "dbe")} or \code{c(y = "nosc")}.}
}
\value{\code{file}, invisibly.}
