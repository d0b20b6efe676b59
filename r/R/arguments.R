# R's values as the program's arguments.

as_text <- function(values) {
  if (is.numeric(values)) vapply(values, format, "", digits = 15, scientific = FALSE, decimal.mark = ".") else
    as.character(values)
}

# The path of a file, or of a new one that holds a data frame under the given name.
as_path <- function(input, name, scratch) {
  if (is.data.frame(input)) {
    if (grepl("[/\\]", name)) stop("A sample's name cannot hold a slash: ", name, call. = FALSE)
    folder <- tempfile(tmpdir = scratch)
    dir.create(folder)
    return(write_table(input, file.path(folder, paste0(name, ".csv"))))
  }
  if (!is.character(input) || length(input) == 0 || anyNA(input)) {
    stop("An input must be a path or a data frame.", call. = FALSE)
  }
  # To the program, a lone dash is its standard input.
  sub("^-$", "./-", path.expand(input))
}

as_paths <- function(inputs, scratch) {
  if (is.data.frame(inputs) || !is.list(inputs)) {
    return(as_path(inputs, "spectrum", scratch))
  }
  names <- if (is.null(names(inputs))) character(length(inputs)) else names(inputs)
  names[names == ""] <- paste0("spectrum-", which(names == ""))
  unlist(Map(as_path, inputs, names, scratch), use.names = FALSE)
}

as_list_file <- function(values, name, scratch) {
  if (anyNA(values)) stop("`", name, "` holds NA.", call. = FALSE)
  path <- tempfile(name, scratch, ".txt")
  write_text(as_text(values), path)
  path
}

as_value <- function(value, name, scratch) {
  if (inherits(value, "formula")) {
    return(deparse1(value[[length(value)]]))
  }
  if (name %in% file_options) {
    is_list <- is.atomic(value) && (length(value) > 1 || is.numeric(value))
    return(if (is_list) as_list_file(value, name, scratch) else as_path(value, name, scratch))
  }
  if (!is.atomic(value) || anyNA(value)) stop("`", name, "` must be text or numbers, without NA.", call. = FALSE)
  between <- if (name %in% range_options) "-" else if (name %in% condition_options) " and " else ","
  paste(as_text(value), collapse = between)
}

# A value is joined to its flag, so that one with a leading dash stays a value.
as_flags <- function(options, scratch) {
  if (length(options) > 0 && (is.null(names(options)) || !all(nzchar(names(options))))) {
    stop("Options need names.", call. = FALSE)
  }
  flag <- function(value, name) {
    dashed <- paste0("--", gsub("_", "-", name))
    if (is.null(value) || isFALSE(value)) {
      return(NULL)
    }
    if (isTRUE(value)) dashed else paste0(dashed, "=", as_value(value, name, scratch))
  }
  unlist(Map(flag, options, names(options)), use.names = FALSE)
}
