# The tests of experiments/howison2010/claims.csv.

test_claims <- function(results) {
  published <- results$published
  found <- function(ours, holds) finding(ours, holds, results$origin)
  bilateral <- results$bilateral[1]
  diffusion <- results$diffusion[1]

  lowest_ratio <- function(best, key) {
    ratio <- best$mse / results$noisy_mse
    found(fixed(ratio, 3), is_within(ratio, published(key), 0.05))
  }
  near_best <- function(theirs, best, description) {
    found(sprintf("%s; the paper's is %s worse", description, percent(theirs$mse / best$mse - 1, 1)),
          is_within_share(theirs$mse, best$mse, 0.02))
  }
  nearest <- results$search[1]
  harmed <- share_harmed(rbind(results$bilateral, results$diffusion, fill = TRUE))
  # The paper's kernels do every tap and one step a pass, as the reference does.
  width_slope <- results$width_slopes[backend == "reference", slope]
  step_slopes <- results$step_slopes[backend == "reference", slope]
  unit_grid <- c(1, 1, 1)
  stable_step <- 1 / sum(2 / unit_grid^2)

  list(
    "noisy-mse" = finding(fixed(nearest$mse, 3),
                          is_within_share(nearest$mse, published("noisy-mse"), 0.01), nearest$origin),
    "bilateral-mse" = lowest_ratio(bilateral, "bilateral-mse"),
    "bilateral-radius" = found(paste(bilateral$radius),
                               bilateral$radius == published("bilateral-radius")),
    "bilateral-setting" = near_best(results$bilateral_published[1], bilateral,
                                    describe_bilateral(bilateral)),
    "diffusion-mse" = lowest_ratio(diffusion, "diffusion-mse"),
    "diffusion-setting" = near_best(results$diffusion_published[1], diffusion,
                                    describe_diffusion(diffusion)),
    "filters-tie" = found(paste(fixed(bilateral$mse, 2), "and", fixed(diffusion$mse, 2)),
                          is_within_share(max(bilateral$mse, diffusion$mse), results$lowest_mse, 0.03)),
    "best-value" = found(paste(fixed(results$one_step$mse, 2), "against", fixed(results$lowest_mse, 2)),
                         is_within_share(results$one_step$mse, results$lowest_mse, 0.1)),
    "many-harm" = found(percent(harmed), harmed >= 0.1),
    "cubic" = found(fixed(width_slope, 2), is_within(width_slope, published("cubic"), 0.4)),
    "linear" = found(describe_range(step_slopes),
                     all(is_within(step_slopes, published("linear"), 0.15))),
    "bilateral-faster" = untested("needs-gpu"),
    "tiling" = untested("needs-gpu"),
    "transfer" = untested("needs-gpu"),
    "stability" = finding(sprintf("1/%g", 1 / stable_step), stable_step == 1 / 8, "paper")
  )
}
