# Figures 1 to 5.

# One row a pixel, with the three planes of a panel side by side.
battery_pixels <- function(battery) {
  filtered <- battery[stage == "filtered"]
  noisy <- battery[stage == "noisy", !"sigma_r"][, list(sigma_r = unique(filtered$sigma_r)),
                                                   by = list(plane, side, pixels)]
  slices <- rbind(noisy[, radius := 0], filtered, fill = TRUE)
  slices[, {
    at <- seq_len(side^2) - 1
    list(x = at %% side, y = at %/% side,
         level = strtoi(substring(pixels, 2 * at + 1, 2 * at + 2), 16))
  }, by = list(radius, sigma_r, plane)]
}

battery_figure <- function(battery) {
  pixels <- battery_pixels(battery)
  gap <- max(pixels$y) + 2
  pixels[, y := y - gap * match(plane, unique(battery$plane))]
  ggplot(pixels, aes(x, y, fill = level)) +
    geom_raster() +
    facet_grid(. ~ sigma_r, labeller = label_bquote(cols = sigma[r] == .(percent(sigma_r / 255)))) +
    scale_fill_gradient(low = "black", high = "white", guide = "none")
}

draw_figures <- function(results, output) {
}
