% Written by tools/r_package.py; do not edit.
\encoding{UTF-8}
\name{describe}
\alias{describe}
\title{Print the descriptors of formulae}
\description{
Runs \command{krevelen describe}. A list or a range may be given as a vector, and a table as a data frame.
The program's warnings and errors are R's, of the classes \code{krevelen_warning} and \code{krevelen_error}.
}
\usage{
describe(formulae, between = FALSE, config = NULL, columns = NULL, valences = NULL,
    kendrick_base = NULL, kendrick_divisor = NULL, net_charge = NULL, xc_m = NULL,
    xc_n = NULL, sheet = NULL, threads = NULL)
}
\arguments{
\item{formulae}{Neutral formulae, or a data frame or file that holds some.}
\item{between}{Describe what leads from the first of two formulae to the second, in low-mass moieties}
\item{config}{Settings from a TOML file, or from an earlier run's summary; flags beat them}
\item{columns}{Further descriptors, by name, such as cram,lambda.}
\item{valences}{Valences that differ from the customary ones, such as P=5,S=6.}
\item{kendrick_base}{The unit of Kendrick masses and mass remainders. Default: CH2.}
\item{kendrick_divisor}{X of the resolution-enhanced Kendrick mass. Default: 1.}
\item{net_charge}{The net charge Z in the NOSC. Default: 0.}
\item{xc_m}{The share of oxygen that Xc takes to be in π bonds; 0.5 is usual for acids. Default: 1.}
\item{xc_n}{The same for sulfur. Default: 1.}
\item{sheet}{The sheet of a workbook, by name or by number from 1. Default: the one that holds the data.}
\item{threads}{How many threads to use. The results are the same on any number. Default: one for each core.}
}
\value{A data frame with a row for each formula.}
\examples{
if (is.null(attr(try(krevelen_binary()), "condition"))) {
  describe(c("C17H20O11", "CHCl3"))
}
}
