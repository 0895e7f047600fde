quality_figure <- function(timed) {
  points <- timed[method != "none"]
  points[, kind := fifelse(method %in% presets, "auto",
                           fifelse(method %in% peers, "peers", "the papers' filters"))]
  # A label goes below its point if another point lies closely above.
  across <- points[, outer(log(seconds), log(seconds), "-") / diff(range(log(seconds)))]
  upwards <- points[, outer(psnr, psnr, "-") / diff(range(psnr))]
  points[, vjust := ifelse(colSums(abs(across) < 0.1 & upwards > 0 & upwards < 0.1) > 0, 1.8, -0.9)]
  ggplot(points, aes(seconds, psnr, colour = kind, shape = kind)) +
    geom_point(size = 1.8) +
    geom_text(aes(label = method_titles[method], vjust = vjust), size = 2.6, colour = "black") +
    scale_x_log10("time (s)", labels = scales::label_comma(drop0trailing = TRUE),
                  expand = expansion(0.08)) +
    scale_y_continuous("PSNR (dB)", expand = expansion(0.1)) +
    scale_colour_manual(NULL, values = line_colours) +
    scale_shape_manual(NULL, values = point_shapes) +
    report_theme()
}

slice_figure <- function(timed, column) {
  shown <- timed[order(match(method, names(method_titles)))]
  picture_figure(data.table(method = method_titles[shown$method], pixels = shown[[column]],
                            side = sqrt(nchar(shown[[column]]) / 2)), 4)
}

draw_figures <- function(results, output) {
  timed <- results$timed
  save_figure(quality_figure(timed), output("quality.pdf"), 3.4)
  save_figure(slice_figure(timed[method != "fast"], "pixels"), output("pictures.pdf"), 5.2)
  save_figure(slice_figure(timed[method != "none"], "residual"), output("residuals.pdf"), 5.2)
  if (!is.null(results$roofline)) {
    save_figure(roofline_figure(results$roofline), output("roofline.pdf"), 3.2)
  }
}
