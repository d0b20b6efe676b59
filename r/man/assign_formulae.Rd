% Written by tools/r_package.py; do not edit.
\encoding{UTF-8}
\name{assign_formulae}
\alias{assign_formulae}
\title{Calibrate peak lists and assign molecular formulae}
\description{
Runs \command{krevelen assign}. A list or a range may be given as a vector, and a table as a data frame.
The program's warnings and errors are R's, of the classes \code{krevelen_warning} and \code{krevelen_error}.
}
\usage{
assign_formulae(input, output = NULL, config = NULL, preset = NULL, mode = NULL,
    ions = NULL, ppm = NULL, elements = NULL, dbe = NULL, h_c = NULL, o_c = NULL,
    n_c = NULL, dbe_o = NULL, max_heteroatoms = NULL, boundary = NULL, fdr = NULL,
    calibrate = NULL, contaminants = NULL, suspects = NULL, keep_doubtful = FALSE,
    method = NULL, overlap_width = NULL, min_sn = NULL, min_relative = NULL,
    mz_range = NULL, columns = NULL, valences = NULL, kendrick_base = NULL,
    kendrick_divisor = NULL, net_charge = NULL, xc_m = NULL, xc_n = NULL,
    mz_column = NULL, intensity_column = NULL, sample = NULL, sheet = NULL,
    scans = NULL, time = NULL, background = NULL, segment = NULL, transform = NULL,
    threads = NULL)
}
\arguments{
\item{input}{A path, or a data frame with the columns mz and intensity. Or several paths, or a named list of data frames.}
\item{output}{A folder that keeps the results and their HTML report. Default: none is kept.}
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
\item{fdr}{The expected share of wrong formulae among those reported. Default: 0.01.}
\item{calibrate}{How to recalibrate: auto, none, or a file of calibrant m/z values. Default: auto.}
\item{contaminants}{Common contaminants: flag names them, exclude also leaves them out of means, shares, figures and studies, and off does neither. Default: flag.}
\item{suspects}{A list or table of neutral formulae to look for, with their names if it has any. Default: no list.}
\item{keep_doubtful}{Report formulae even if the calibration is doubtful or failed.}
\item{method}{evidence, or mara for mass-remainder analysis as published. Default: evidence.}
\item{overlap_width}{The tolerance of mara's second pass, as a share of each peak's FWHM; 0 for none. Default: 0.1 where the resolving power is below 100,000, else 0.}
\item{min_sn}{Peaks below this S/N are noise. Default: 0 (mara: 3).}
\item{min_relative}{Peaks below this percentage of the tallest are noise. Default: 0 (mara: 0.05).}
\item{mz_range}{Peaks outside this range, such as 200-800, stay unassigned. Default: any (mara: 150-900).}
\item{columns}{Further descriptors, by name, such as cram,lambda.}
\item{valences}{Valences that differ from the customary ones, such as P=5,S=6.}
\item{kendrick_base}{The unit of Kendrick masses and mass remainders. Default: CH2.}
\item{kendrick_divisor}{X of the resolution-enhanced Kendrick mass. Default: 1.}
\item{net_charge}{The net charge Z in the NOSC. Default: 0.}
\item{xc_m}{The share of oxygen that Xc takes to be in π bonds; 0.5 is usual for acids. Default: 1.}
\item{xc_n}{The same for sulfur. Default: 1.}
\item{mz_column}{The m/z column, by name or by number from 1. Default: recognised.}
\item{intensity_column}{The intensity column, by name or by number from 1. Several, or a pattern such as Area*, are a sample each. Default: recognised.}
\item{sample}{The one sample to take from a file of several. Default: all.}
\item{sheet}{The sheet of a workbook, by name or by number from 1. Default: the one that holds the data.}
\item{scans}{The scans to average, such as 3-10,15. Default: all high-resolution MS1 scans.}
\item{time}{The scans to average by their time in minutes, such as 0.5-2. Default: all.}
\item{background}{The scans to subtract, such as 1-4,9-12: those before or after an injection.}
\item{segment}{Cut a run into segments of this length, and follow each formula over time. Default: the whole run is averaged.}
\item{transform}{How a transient becomes a spectrum: auto, absorption or magnitude. It also takes a raw folder's transient in place of an exported peak list. Default: auto, which is absorption where the phase is beyond doubt.}
\item{threads}{How many threads to use. The results are the same on any number. Default: one for each core.}
}
\value{A data frame with a row for each peak, whose attribute summary holds the summary. For several samples, a named list of them.}
\examples{
if (is.null(attr(try(krevelen_binary()), "condition"))) {
  assign_formulae(simulate_spectrum(compounds = 800))
}
}
