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

# The sweeps of one candidate image, each sorted by MSE.
analyse_image <- function(candidate, tables, paper) {
  own <- function(table) table[candidate[, list(image, scaling)], on = c("image", "scaling")]
  bilateral <- with_seconds(own(tables$bilateral), tables$time_bilateral, "radius")
  diffusion <- with_seconds(own(tables$diffusion), tables$time_diffusion,
                            c("scheme", "conductance", "iterations"))
  bilateral_published <- beside_published(bilateral, paper$published_bilateral)
  diffusion_published <- beside_published(diffusion, paper$published_diffusion)
  tabulated <- rbind(bilateral_published, diffusion_published, fill = TRUE)
  list(
    label = describe_image(candidate),
    origin = candidate$origin,
    noisy_mse = candidate$mse,
    bilateral = bilateral,
    diffusion = diffusion,
    best_value = diffusion[order((mse - noisy_mse) / seconds)],
    one_step = diffusion[scheme == "26-point" & iterations == 1][1],
    lowest_mse = min(bilateral$mse, diffusion$mse),
    bilateral_published = bilateral_published,
    diffusion_published = diffusion_published,
    misfit = mean(abs(tabulated$mse / tabulated$paper_mse - 1)),
    draws = own(tables$draws),
    readings = own(tables$readings),
    bias = own(tables$bias)
  )
}

analyse <- function(tables, paper) {
  published <- published_in(paper$claims, as.numeric)
  search <- tables$search[order(abs(mse - published("noisy-mse")))]
  swept <- search[paste(image, scaling) %in% tables$bilateral[, paste(image, scaling)]]
  stopifnot(identical(swept[1], search[1]))
  images <- lapply(seq_len(nrow(swept)), function(rank) analyse_image(swept[rank], tables, paper))
  names(images) <- vapply(images, `[[`, "", "label")
  # The image that best fits the paper's tables was picked by the very results that the claims
  # state. It is shown beside the nearest, and gives no verdict.
  likeliest <- which.min(vapply(images, `[[`, 0, "misfit"))
  list(
    tables = tables,
    claims = paper$claims,
    published = published,
    search = search,
    images = images,
    likeliest = images[[likeliest]],
    shown = images[unique(c(1, likeliest))],
    nearest = images[[1]],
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

# "t1_icbm_normal_1mm_pn9_rf20" becomes "T1 (9% noise, RF 20%, stretched)".
describe_image <- function(row) {
  subject <- c(icbm_normal = "", ai_msles2 = " with MS", colin27 = " of Colin27")
  parts <- utils::strcapture("^(..)_(.*)_1mm_pn(.*)_rf(.*)$", row$image,
                             data.frame(contrast = "", model = "", noise = "", rf = ""))
  sprintf("%s%s (%s%% noise, RF %s%%, %s)", toupper(parts$contrast), subject[parts$model],
          parts$noise, parts$rf, row$scaling)
}

describe_bilateral <- function(row) {
  sprintf("radius %g, sigma-d %g, sigma-r %g", row$radius, row$sigma_d, row$sigma_r)
}

describe_diffusion <- function(row) {
  sprintf("%s with %s, %g steps of %g, kappa %g", scheme_names[row$scheme],
          conductance_names[row$conductance], row$iterations, row$dt, row$kappa)
}
