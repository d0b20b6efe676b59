# Descriptors of formulae, and the formulae that fit a mass.

# Many values go by a file, since a command line is short on Windows.
calculate <- function(command, values, options) {
  scratch <- scratch_folder()
  is_file <- is.character(values) && length(values) == 1 && utils::file_test("-f", values)
  if (is.data.frame(values) || is_file) {
    options$from <- values
    values <- character()
  } else if (length(values) > 500) {
    options$from <- as_list_file(values, "input", scratch)
    values <- character()
  }
  read_table(run(command, as_flags(options, scratch), as_text(values), scratch)$printed)
}

run_describe <- function(formulae, options) calculate("describe", formulae, options)

run_search <- function(mz, options) calculate("search", mz, options)
