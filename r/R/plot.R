# The program's figures, on R's device or in a file.

draw <- function(kind, path, file, options, scratch) {
  figure <- if (is.null(file)) file.path(scratch, "figure.png") else path.expand(file)
  run("plot", as_flags(c(options, output = figure), scratch), c(kind, path), scratch)
  if (is.null(file)) {
    picture <- png::readPNG(figure)
    before <- graphics::par(mar = rep(0, 4))
    on.exit(graphics::par(before))
    graphics::plot.new()
    graphics::plot.window(c(0, ncol(picture)), c(0, nrow(picture)), asp = 1, xaxs = "i", yaxs = "i")
    graphics::rasterImage(picture, 0, 0, ncol(picture), nrow(picture), interpolate = TRUE)
  }
  invisible(file)
}

plot.krevelen_peaks <- function(x, y = "van-krevelen", ..., file = NULL, axes = NULL) {
  scratch <- scratch_folder()
  draw(y, as_result_path(x, "spectrum", scratch), file, c(list(...), as_axes(axes)), scratch)
}

plot.krevelen_study <- function(x, y = "ordination", ..., file = NULL, axes = NULL) {
  scratch <- scratch_folder()
  draw(y, attr(x, "folder"), file, c(list(...), as_axes(axes)), scratch)
}

# The flags --x and --y need another name, since plot() takes those two for itself.
as_axes <- function(axes) {
  axes <- as.list(axes)
  if (is.null(names(axes))) names(axes) <- c("x", "y")[seq_along(axes)]
  axes
}
