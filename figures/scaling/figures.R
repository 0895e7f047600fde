# The model.

draw_figures <- function(results, output) {
  model <- copy(results$model)[, method := factor(method, unique(method))]
  plot <- ggplot(model, aes(ranks, speed_up, colour = method, shape = method)) +
    geom_abline(linewidth = 0.3, linetype = "dashed") +
    geom_line(linewidth = 0.3) +
    geom_point(size = 1.4) +
    scale_x_log10("ranks", breaks = model_ranks) +
    scale_y_log10("modelled speed-up", breaks = model_ranks, limits = c(NA, max(model_ranks))) +
    scale_colour_manual(NULL, values = line_colours) +
    scale_shape_manual(NULL, values = point_shapes) +
    report_theme()
  save_figure(plot, output("model.pdf"), 3)
}
