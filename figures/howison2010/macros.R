# The values that the chapter's text quotes.

simulator_macros <- function(simulator) {
  if (nrow(simulator) == 0) {
    return(list(simulator.checked = FALSE))
  }
  noisy <- simulator[noise_percent > 0]
  list(simulator.checked = TRUE,
       simulator.scans = nrow(simulator),
       simulator.rms = percent(sqrt(max(simulator[noise_percent == 0, mse])) / 255, 2),
       simulator.mse = percent(max(abs(noisy$mse / noisy$original_mse - 1)), 1))
}

holding <- function(image, published) {
  vapply(test_image(image, published), `[[`, NA, "holds")
}

image_macros <- function(image, published, prefix) {
  holds <- holding(image, published)
  filtered <- image$bias[stage == "filtered"]
  theirs <- image$diffusion_published
  their_step <- theirs[iterations == 1][1]
  narrow <- image$diffusion[dt %in% theirs$dt & kappa %in% theirs$kappa]
  values <- list(
    name = image$label, origin = image$origin, holding = sum(holds), tested = length(holds),
    noisy = fixed(image$noisy_mse, 2), is.vacuous = is_near_lowest(image$noisy_mse, image),
    one.step = percent((image$noisy_mse - image$one_step$mse) /
                         (image$noisy_mse - image$lowest_mse)),
    step.setting = image$one_step[, sprintf("%s, time step %g, kappa %g",
                                            conductance_names[conductance], dt, kappa)],
    their.step = fixed(their_step$mse, 2), their.step.holds = is_near_lowest(their_step$mse, image),
    misfit = percent(image$misfit, 1),
    draws = paste(fixed(range(image$draws$mse), 0), collapse = " to "),
    bilateral = describe_bilateral(image$bilateral[1]),
    diffusion = describe_diffusion(image$diffusion[1]),
    diffusion.gap = percent(theirs$mse[1] / image$diffusion$mse[1] - 1, 1),
    diffusion.narrow.gap = percent(theirs$mse[1] / narrow$mse[1] - 1, 1),
    bilateral.harmed = percent(share_harmed(image$bilateral)),
    diffusion.harmed = percent(share_harmed(image$diffusion)),
    air.bias = percent(filtered$air_bias / filtered$mse),
    head.bias = percent(filtered$head_bias / filtered$mse),
    scatter = percent((filtered$air_scatter + filtered$head_scatter) / filtered$mse),
    corrected = percent(1 - image$bias[stage == "corrected", mse] / filtered$mse)
  )
  prefixed(values, prefix)
}

# For each claim, whether it holds on a runner-up.
elsewhere_macros <- function(results) {
  holds <- lapply(results$images[-1], function(image) holding(image, results$published))
  anywhere <- Reduce(`|`, holds)
  setNames(as.list(anywhere), paste0(names(anywhere), ".elsewhere"))
}

macros <- function(results) {
  nearest <- results$nearest
  tuned <- results$tables$time_bilateral[backend == "cpu"][1]
  step_slopes <- split(results$step_slopes$slope, results$step_slopes$backend)
  c(image_macros(nearest, results$published, "nearest"),
    image_macros(results$likeliest, results$published, "likeliest"),
    elsewhere_macros(results),
    simulator_macros(results$tables$simulator),
    list(
      doubtful = nearest$label != results$likeliest$label,
      original = nearest$origin == "original",
      candidates = nrow(results$search),
      swept = length(results$images),
      draws = nrow(nearest$draws),
      bilateral.settings = nrow(nearest$bilateral),
      diffusion.settings = nrow(nearest$diffusion),
      battery.origin = weakest_origin(results$tables$battery$origin),
      isa = tuned$isa,
      threads = tuned$threads,
      tuned.width.slope = fixed(results$width_slopes[backend == "cpu", slope], 2),
      tuned.step.slope = fixed(mean(step_slopes$cpu), 2),
      step.slopes = describe_range(step_slopes$reference),
      cpu.ratio = fixed(nearest$diffusion_published$seconds[1] /
                          nearest$bilateral_published$seconds[1], 1)
    ))
}
