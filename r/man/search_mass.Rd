% Written by tools/r_package.py; do not edit.
\encoding{UTF-8}
\name{search_mass}
\alias{search_mass}
\title{List every formula that fits an m/z}
\description{
Runs \command{krevelen search}. A list or a range may be given as a vector, and a table as a data frame.
The program's warnings and errors are R's, of the classes \code{krevelen_warning} and \code{krevelen_error}.
}
\usage{
search_mass(mz, neutral = FALSE, steps = FALSE, config = NULL, preset = NULL,
    mode = NULL, ions = NULL, ppm = NULL, elements = NULL, dbe = NULL, h_c = NULL,
    o_c = NULL, n_c = NULL, dbe_o = NULL, max_heteroatoms = NULL, boundary = NULL,
    columns = NULL, valences = NULL, kendrick_base = NULL, kendrick_divisor = NULL,
    net_charge = NULL, xc_m = NULL, xc_n = NULL, threads = NULL)
}
\arguments{
\item{mz}{Values of m/z, or a data frame or file that holds some.}
\item{neutral}{They are neutral masses}
\item{steps}{Print the walk by low-mass moieties instead}
\item{config}{Settings from a TOML file, or from an earlier run's summary; flags beat them}
\item{preset}{Sets elements, ions and bounds: nom, petroleum, halogenated, fluorinated, metabolites, nitrogen-rich or any. Default: auto, from the data (search: any).}
\item{mode}{The polarity: neg or pos. Of a run that has both, the one to take. Default: auto, from the data (search: neg).}
\item{ions}{The ions, such as [M-H]-,[M+Cl]-,[M-2H]2- or [M+H]+,[M+Na]+,[M]+. Default: from the preset, the mode and the data.}
\item{ppm}{The limit on the error after calibration, in ppm; under mara, of the first pass. Default: learned from the spectrum (search: 1; mara: 1, or 1.5 on a TOF).}
\item{elements}{The atoms of the neutral formula, such as C1-90,H4-200,O0-30,N0-3,[13C]0-1. With a leading +, as in +Se0-2,F0-30, they add to those of the preset and the data. Default: from the preset.}
\item{dbe}{The range of the DBE, such as 0-25, or any. Default: from the preset.}
\item{h_c}{The range of H/C, with halogens counted as hydrogen, such as 0.3-2.5, or any. Default: from the preset.}
\item{o_c}{The range of O/C, such as 0-1.2, or any. Default: from the preset.}
\item{n_c}{The range of N/C, such as 0-0.5, or any. Default: any.}
\item{dbe_o}{The range of DBE less O, such as -10-10, or any. Default: from the preset.}
\item{max_heteroatoms}{The most atoms other than C and H, or none. Default: none (mara: 7).}
\item{boundary}{The compositional boundary that must hold: fossil (the 90\% rule), polyyne, absolute or none. Default: fossil under the petroleum preset, else none.}
\item{columns}{Further descriptors, by name, such as cram,lambda.}
\item{valences}{Valences that differ from the customary ones, such as P=5,S=6.}
\item{kendrick_base}{The unit of Kendrick masses and mass remainders. Default: CH2.}
\item{kendrick_divisor}{X of the resolution-enhanced Kendrick mass. Default: 1.}
\item{net_charge}{The net charge Z in the NOSC. Default: 0.}
\item{xc_m}{The share of oxygen that Xc takes to be in π bonds; 0.5 is usual for acids. Default: 1.}
\item{xc_n}{The same for sulfur. Default: 1.}
\item{threads}{How many threads to use. The results are the same on any number. Default: one for each core.}
}
\value{A data frame with a row for each formula that fits.}
\examples{
if (is.null(attr(try(krevelen_binary()), "condition"))) {
  search_mass(353.0878, ppm = 0.5)
}
}
