# A study, and its tables as other packages want them.

run_study <- function(inputs, output, options) {
  scratch <- scratch_folder()
  folder <- if (is.null(output)) tempfile("krevelen-study") else path.expand(output)
  options <- c(options, output = folder, no_report = is.null(output))
  run("study", as_flags(options, scratch), as_paths(inputs, scratch), scratch)

  samples <- read_table(file.path(folder, "samples.csv"))$sample
  paths <- list.files(folder, "[.]csv$", full.names = TRUE)
  names(paths) <- gsub("-", "_", tolower(sub("[.]csv$", "", basename(paths))))
  has_sample_columns <- names(paths) %in% c("formulae", "normalised", "report", "bray_curtis", "jaccard")
  tables <- Map(function(path, is_wide) read_table(path, if (is_wide) samples), paths, has_sample_columns)
  rownames(tables$samples) <- samples
  structure(tables, class = "krevelen_study", folder = normalizePath(folder),
            summary = jsonlite::fromJSON(read_text(file.path(folder, "study.json"))))
}

as.matrix.krevelen_study <- function(x, ...) {
  table <- x$normalised
  heights <- t(as.matrix(table[-(1:3)]))
  colnames(heights) <- if (anyDuplicated(table$formula)) paste(table$formula, table$ion) else table$formula
  heights[intersect(rownames(heights), x$samples$sample[x$samples$role == "sample"]), , drop = FALSE]
}

ftms_tables <- function(study) {
  if (!inherits(study, "krevelen_study")) stop("`study` must be a result of study().", call. = FALSE)
  report <- study$report
  is_sample <- seq_along(report) > match("Candidates", names(report))
  # ftmsRanalysis tells rows apart by this column.
  report$Mass <- make.unique(sprintf("%.7f", report$Mass), sep = "0")
  list(e_data = report[c(1, which(is_sample))], f_data = study$report_metadata, e_meta = report[!is_sample])
}

print.krevelen_study <- function(x, ...) {
  cat(sprintf("A study of %d samples and %d formulae, in %s\n", nrow(x$samples), length(unique(x$formulae$formula)),
              attr(x, "folder")))
  writeLines(strwrap(paste("Tables:", toString(names(x))), exdent = 2))
  invisible(x)
}
