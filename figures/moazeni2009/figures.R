# Colour FA before and after each design; with a device, Figures 3 to 7.

# Across, upwards and through the slice. The first two differ in grey too.
axis_colours <- col2rgb(c("#FFE632", "#1E50FF", "#E63214")) / 255

# A stored pixel is FA times a unit vector, so its length gives the row in grey.
colour_figure <- function(pictures) {
  pixels <- pictures[, {
    at <- seq_len(nchar(pixels) / 6) - 1
    squares <- col2rgb(paste0("#", substring(pixels, 6 * at + 1, 6 * at + 6)))^2
    anisotropy <- pmin(sqrt(colSums(squares)) / 255, 1)
    colours <- rgb(t(axis_colours %*% squares) * anisotropy / pmax(colSums(squares), 1))
    list(x = rep(at %% width, 2), y = rep(at %/% width, 2), colour = c(grey(anisotropy), colours),
         map = rep(c("FA", "FA and direction"), each = length(at)))
  }, by = design]
  ggplot(pixels, aes(x, y, fill = colour)) +
    geom_raster() +
    facet_grid(map ~ factor(design, names(design_titles), design_titles)) +
    scale_fill_identity() +
    picture_look()
}

# `values` has the columns side, block, panel and value, and may have more lines than blocks.
size_figure <- function(values, title, lines = "block") {
  ggplot(values, aes(side, value, colour = .data[[lines]], shape = .data[[lines]])) +
    geom_line(linewidth = 0.3) +
    geom_point(size = 1.4) +
    facet_wrap(~ factor(panel, unique(panel)), nrow = 1) +
    scale_x_log10("side of the cube (voxels)", breaks = unique(values$side)) +
    scale_y_log10(title, labels = scales::label_comma(drop0trailing = TRUE)) +
    scale_colour_manual(NULL, values = line_colours) +
    scale_shape_manual(NULL, values = point_shapes) +
    report_theme()
}

# A block-wise design is one kernel. What it adds to measuring the energy is P and the update.
parts_of <- function(kernels) {
  cut <- kernels[design != "globalsync"][, panel := paste0(design_titles[design], ", ", block)]
  rbind(cut[, list(side, panel, part = "the whole Solver", value = 1e5 * step)],
        cut[, list(side, panel, part = "P and the update", value = 1e5 * (step - measuring))])
}

draw_timings <- function(kernels, designs, output) {
  draw <- function(name, values, ...) {
    save_figure(size_figure(values[value > 0], ...), output(paste0(name, ".pdf")), 2.1)
  }
  draw("speed-ups", designs[, list(side, block, panel = design_titles[design], value = speed_up)],
       "speed-up")
  draw("kernels", kernels[design == "globalsync", list(side, block, panel = kernel,
                                                       value = 1e5 * step)], "100 steps, ms")
  draw("parts", parts_of(kernels), "100 steps, ms", "part")
}

draw_figures <- function(results, output) {
  for (kind in c("phantom", "scan")) {
    pictures <- results$tables[[paste0("pictures_", kind)]]
    if (NROW(pictures) > 0) {
      save_figure(colour_figure(pictures), output(paste0(kind, ".pdf")),
                  2 * text_width / nrow(pictures) + 0.2)
    }
  }
  if (!is.null(results$kernels)) {
    draw_timings(results$kernels, results$designs, output)
  }
}
