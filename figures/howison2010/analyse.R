# What the claims, tables and text of Howison (2010) are computed from.

scheme_names <- c("perona-malik" = "Perona-Malik", "26-point" = "26-point", weickert = "Weickert")
conductance_names <- c(pm1 = "PM1", pm2 = "PM2", charbonnier = "Char", tukey = "Tukey")
backend_names <- c(cpu = "tuned", reference = "reference")

# A setting's time is that of its radius, or of its scheme, conductance and number of steps.
with_seconds <- function(sweep, times, by) {
  tuned <- times[backend == "cpu", c(by, "seconds"), with = FALSE]
  timed <- merge(sweep, tuned, by = by, sort = FALSE)
  stopifnot(nrow(timed) == nrow(sweep))
  timed[order(mse)]
}

beside_published <- function(sweep, published) {
  rbindlist(lapply(seq_len(nrow(published)), function(i) only_row(sweep, published[i])))
}

analyse <- function(tables, paper) {
  bilateral <- with_seconds(tables$bilateral, tables$time_bilateral, "radius")
  diffusion <- with_seconds(tables$diffusion, tables$time_diffusion,
                            c("scheme", "conductance", "iterations"))
  published <- function(key) {
    as.numeric(only_row(paper$claims, list(id = paste0("howison2010.", key)))$published)
  }
  list(
    tables = tables,
    published = published,
    origin = weakest_origin(c(bilateral$origin, diffusion$origin)),
    noisy_mse = bilateral$noisy_mse[1],
    search = tables$search[order(abs(mse - published("noisy-mse")))],
    bilateral = bilateral,
    diffusion = diffusion,
    best_value = diffusion[order((mse - noisy_mse) / seconds)],
    one_step = diffusion[scheme == "26-point" & iterations == 1][1],
    lowest_mse = min(bilateral$mse, diffusion$mse),
    bilateral_published = beside_published(bilateral, paper$published_bilateral),
    diffusion_published = beside_published(diffusion, paper$published_diffusion),
    width_slopes = tables$time_bilateral[
      , list(slope = log_log_slope(2 * radius + 1, seconds)), by = backend
    ],
    step_slopes = tables$time_diffusion[
      , list(slope = log_log_slope(iterations, seconds)), by = list(backend, scheme, conductance)
    ]
  )
}

share_harmed <- function(sweep) {
  mean(sweep$mse > sweep$noisy_mse)
}

describe_bilateral <- function(row) {
  sprintf("r=%g sigma_d=%g sigma_r=%g", row$radius, row$sigma_d, row$sigma_r)
}

describe_diffusion <- function(row) {
  sprintf("%s %s N=%g dt=%g kappa=%g", scheme_names[row$scheme],
          conductance_names[row$conductance], row$iterations, row$dt, row$kappa)
}

describe_range <- function(values) {
  paste(fixed(range(values), 2), collapse = " to ")
}
