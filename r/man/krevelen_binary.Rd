\name{krevelen_binary}
\alias{krevelen_binary}
\title{Find the krevelen program}
\description{
Looks where the environment variable \env{KREVELEN} points, or else on the \env{PATH}. It stops, and says how to get the
program, if there is none or it is older than this package.
}
\usage{krevelen_binary()}
\value{The program's path.}
\examples{
try(krevelen_binary())
}
