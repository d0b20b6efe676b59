# One spectrum: its peak table, and the questions that are asked of it.

read_peaks <- function(path) {
  summary <- read_text(sub("peaks[.]csv$", "summary.json", path))
  peaks <- read_table(path)
  # The summary's own text goes back to the program for a figure.
  structure(peaks, class = c("krevelen_peaks", "data.frame"), sample = sub("[.]peaks[.]csv$", "", basename(path)),
            summary = jsonlite::fromJSON(summary), stored = list(summary = summary, rows = nrow(peaks)))
}

# The path of an input. A whole result is written as the program wrote it, with its summary beside it.
as_result_path <- function(input, name, scratch) {
  if (!inherits(input, "krevelen_peaks") || !identical(nrow(input), attr(input, "stored")$rows)) {
    return(as_path(input, name, scratch))
  }
  path <- as_path(input, paste0(attr(input, "sample"), ".peaks"), scratch)
  write_text(attr(input, "stored")$summary, sub("peaks[.]csv$", "summary.json", path))
  path
}

run_assign <- function(input, output, options) {
  scratch <- scratch_folder()
  folder <- file.path(scratch, "results")
  options <- c(options, output = folder, no_report = is.null(output))
  run("assign", as_flags(options, scratch), as_paths(input, scratch), scratch)
  if (!is.null(output)) {
    dir.create(output, showWarnings = FALSE, recursive = TRUE)
    if (!all(file.copy(list.files(folder, full.names = TRUE), output, overwrite = TRUE))) {
      stop("The results could not be written to ", output, call. = FALSE)
    }
  }
  results <- lapply(list.files(folder, "[.]peaks[.]csv$", full.names = TRUE), read_peaks)
  names(results) <- vapply(results, attr, "", "sample")
  if (length(results) == 1) results[[1]] else results
}

run_explain <- function(input, mz, options) {
  scratch <- scratch_folder()
  inputs <- c(as_path(input, "spectrum", scratch), as_text(mz))
  done <- run("explain", as_flags(c(options, table = TRUE), scratch), inputs, scratch)
  structure(read_table(done$printed), class = c("krevelen_explanation", "data.frame"), words = done$notes)
}

run_compare <- function(ours, theirs, options) {
  scratch <- scratch_folder()
  inputs <- c(as_result_path(ours, "ours", scratch), as_path(theirs, "theirs", scratch))
  read_table(run("compare", as_flags(options, scratch), inputs, scratch)$printed)
}

run_simulate <- function(options) {
  scratch <- scratch_folder()
  path <- file.path(scratch, "simulated.csv")
  run("simulate", as_flags(c(options, output = path), scratch), character(), scratch)
  read_table(path)
}

print.krevelen_peaks <- function(x, ...) {
  shown <- c("mz", "intensity", "formula", "ion", "error_ppm", "probability")
  if (!identical(nrow(x), attr(x, "stored")$rows) || !all(c(shown, "status") %in% names(x))) {
    return(NextMethod())
  }
  summary <- attr(x, "summary")
  assigned <- x[x$status == "assigned", shown]
  cat(sprintf("%s: %d of %d peaks assigned, %.1f%% of the intensity explained; calibration %s\n", attr(x, "sample"),
              nrow(assigned), nrow(x), summary$intensity_explained_percent, summary$calibration$verdict))
  cat(sprintf("The tallest, in %d of %d columns:\n", length(shown), ncol(x)))
  print(utils::head(assigned[order(-assigned$intensity), ], 5), digits = 9, row.names = FALSE)
  invisible(x)
}

print.krevelen_explanation <- function(x, ...) {
  writeLines(attr(x, "words"))
  invisible(x)
}
