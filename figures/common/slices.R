# Showing the slices that the drivers print, with two hexadecimal digits for each pixel.

slice_pixels <- function(side, pixels) {
  at <- seq_len(side^2) - 1
  list(x = at %% side, y = at %/% side,
       level = strtoi(substring(pixels, 2 * at + 1, 2 * at + 2), 16))
}

grey_levels <- function() {
  scale_fill_gradient(low = "black", high = "white", guide = "none")
}

picture_look <- function() {
  list(coord_fixed(expand = FALSE), report_theme(),
       theme(axis.title = element_blank(), axis.text = element_blank(),
             axis.ticks = element_blank()))
}

# A panel for each row, under its `method`. It shows the middle, `zoom` times as large.
picture_figure <- function(pictures, columns, zoom = 1) {
  pixels <- pictures[, {
    all <- as.data.table(slice_pixels(side, pixels))
    all[pmax(abs(2 * x + 1 - side), abs(2 * y + 1 - side)) <= side / zoom]
  }, by = method]
  ggplot(pixels, aes(x, y, fill = level)) +
    geom_raster() +
    facet_wrap(~ factor(method, pictures$method), ncol = columns) +
    grey_levels() +
    picture_look()
}
