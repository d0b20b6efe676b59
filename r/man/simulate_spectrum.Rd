% Written by tools/r_package.py; do not edit.
\encoding{UTF-8}
\name{simulate_spectrum}
\alias{simulate_spectrum}
\title{Make a seeded spectrum whose every peak is known}
\description{
Runs \command{krevelen simulate}. A list or a range may be given as a vector, and a table as a data frame.
The program's warnings and errors are R's, of the classes \code{krevelen_warning} and \code{krevelen_error}.
}
\usage{
simulate_spectrum(seed = NULL, sample = NULL, mode = NULL, compounds = NULL,
    lone_compounds = NULL, analyser = NULL, resolving_power = NULL, drift = NULL,
    noise = NULL, noise_peaks = NULL, replicate = NULL, bleaching = NULL,
    roughness = NULL, adducts = NULL, products = NULL, labelled = NULL, split = NULL,
    listed_twice = NULL, minutes = NULL, scans = NULL)
}
\arguments{
\item{seed}{The same seed gives the same mixture. Default: 1.}
\item{sample}{nom, halogenated, oil, oil-appi, seawater, soil, wastewater, chlorinated, glycols, pfas, tholin, metabolites, lipids or blank. Default: nom.}
\item{mode}{neg or pos. Default: pos for an oil, glycols, tholin, metabolites and lipids; otherwise neg.}
\item{compounds}{About how many compounds stand above the noise; an eighth as many for metabolites, and none in a blank. Default: 3500.}
\item{lone_compounds}{How many lie outside any series. Default: 40.}
\item{analyser}{icr, orbitrap or tof. Default: icr.}
\item{resolving_power}{The resolving power at m/z 400. Default: 500000, 170000 or 40000, by analyser.}
\item{drift}{The calibration error, which drifts with m/z. Default: 3.}
\item{noise}{The noise level, as a multiple of the usual. Default: 1.}
\item{noise_peaks}{Noise peaks for each real one. Default: 0.2.}
\item{replicate}{Measure the same mixture again, with other noise and drift. Default: 0.}
\item{bleaching}{From 0 to 1: let aromatic compounds fade, as under light. Default: 0.}
\item{roughness}{From 0 to 1: tall peaks stand off the calibration curve, their isotopologues read low, and small peaks vanish beside them. Default: 0.}
\item{adducts}{Further ions, each with its typical ratio to the main ion or else at 0.1, as in [M+Na-2H]-=0.05,[M+Cl]-.}
\item{products}{Changes of formula, each with the typical ratio of a product to its precursor or else at 0.1, as in H-1I=0.05,H-2I2=0.01.}
\item{labelled}{The share of the ions that also occur with a quarter of their carbon as 13C. Default: 0.}
\item{split}{The share of the peaks above m/z 450 that are split in two. Default: 0.}
\item{listed_twice}{The share of the peaks that are listed twice. Default: 0.}
\item{minutes}{The length of a chromatographic run, which is written as mzML or as a .d folder. Default: 20 for mzML, and an infusion for a .d folder.}
\item{scans}{The number of its scans. Default: 20 a minute for mzML; for a .d folder, 1 a minute or one in all.}
}
\value{A simulated peak list, as a data frame.}
\examples{
if (is.null(attr(try(krevelen_binary()), "condition"))) {
  head(simulate_spectrum(sample = "oil"))
}
}
