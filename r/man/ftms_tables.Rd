\name{ftms_tables}
\alias{ftms_tables}
\alias{as.matrix.krevelen_study}
\title{A study for vegan and ftmsRanalysis}
\description{
\code{as.matrix} gives the normalised intensities that vegan wants, with a row for each sample. Blanks and quality
controls are left out. \code{study$samples[rownames(matrix), ]} holds the metadata in the same order.

\code{ftms_tables} gives the three tables of ftmsRanalysis's \code{as.peakData}. Give it \code{edata_cname = "Mass"},
\code{fdata_cname = "SampleID"} and \code{mass_cname = "Mass"}. They hold the formulae that Formularity's layout has
columns for, so none with halogens.
}
\usage{
ftms_tables(study)
\method{as.matrix}{krevelen_study}(x, ...)
}
\arguments{
\item{study, x}{A result of \code{\link{study}}.}
\item{...}{Not used.}
}
\value{A list of the data frames \code{e_data}, \code{f_data} and \code{e_meta}; or a matrix.}
