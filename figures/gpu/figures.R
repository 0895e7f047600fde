# Figure 5 of Howison and Bethel: every layout's time on each size.

spread_figure <- function(trials) {
  trials <- with_totals(trials)[, title := job_title(job)]
  forms <- c("global", "tiled", "separable")
  trials[, kernel := factor(kernel, forms)]
  beside <- function(kernel) 1.05^(as.integer(kernel) - 2)
  kind <- if (ran_on_gpu(trials)) "a GPU" else "a CPU device,\nnot a GPU"
  ggplot(trials, aes(voxels * beside(kernel), ms, colour = kernel, shape = kernel)) +
    geom_point(size = 0.7, alpha = 0.6) +
    facet_wrap(~title, scales = "free_y") +
    scale_x_log10("voxels", labels = scales::label_number(scale_cut = scales::cut_short_scale())) +
    scale_y_log10(paste("ms on", kind), labels = scales::label_comma(drop0trailing = TRUE)) +
    scale_colour_manual(NULL, values = line_colours) +
    scale_shape_manual(NULL, values = point_shapes) +
    guides(colour = guide_legend(override.aes = list(size = 2, alpha = 1))) +
    report_theme()
}

draw_figures <- function(results, output) {
  if (nrow(results$trials) > 0) {
    save_figure(spread_figure(results$tables$howison2014), output("spread.pdf"), 2.8)
  }
}
