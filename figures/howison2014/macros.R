# The values that the chapter's text quotes.

papers_image_count <- 180
negligible_share <- 0.05 # of the gain in MSSIM

# For each claim about quality: under how many of the conditions it holds.
condition_macros <- function(conditions) {
  counts <- conditions[, list(count = sum(holds), of = .N), by = list(claim = key)]
  on_judged <- conditions[set == set[1] & holds]
  by_claim <- function(values, name) setNames(as.list(values), paste(counts$claim, name, sep = "."))
  c(by_claim(counts[, paste(count, "of", of)], "conditions"),
    by_claim(counts$count > 0, "anywhere"),
    by_claim(counts$claim %in% on_judged$key, "by.reading"),
    has.cubic = "cubic" %in% conditions$reading)
}

size_macros <- function(results, name) {
  all_winners <- results$winners[scaling == judged_scaling & variant == name]
  winners <- all_winners[(is_judged)]
  best <- most_frequent(winners$size)
  gain <- median(winners[, mssim - noisy_mssim])
  prefixed(list(
    best = in_words(best$sizes), wins = best$count, paper.wins = winners[, sum(size == paper_size)],
    loss = fixed(median(winners$loss), 4), gain = fixed(gain, 3),
    is.close = median(winners$loss) < negligible_share * gain,
    improved = sum(winners$gain > 0),
    rising = sum(winners$mse_change > 0), peak = fixed(max(winners$gain), 2),
    rho = fixed(spearman(winners), 2),
    unjudged = in_words(all_winners[!(is_judged)][order(noise), size])
  ), name)
}

# The best settings that raise the MSE: how many there are, and where their error goes.
rise_macros <- function(results) {
  count <- function(scaling, reading) {
    under(results$winners[(is_judged)], scaling, reading)[, sum(mse_change > 0)]
  }
  parts <- judged(results$parts)
  rising <- parts[mse_change > 0]
  head_scatter <- mean(rising$head_scatter)
  prefixed(list(
    any = nrow(rising) > 0, count = nrow(rising), of = nrow(parts),
    common = count("common", "text"), other = count(judged_scaling, "other"),
    is.scaling = count("common", "text") < nrow(rising) / 2,
    is.all.nlm = all(rising$variant == "howison"),
    is.reading = count(judged_scaling, "other") < nrow(rising) / 2,
    total = percent(mean(rising$mse_change)), head.scatter = percent(head_scatter),
    head.bias = percent(mean(rising$head_bias)),
    air = percent(rising[, mean(air_bias + air_scatter)]),
    is.blur = isTRUE(head_scatter > mean(rising$mse_change) / 2),
    unavoidable = sum(rising$lowest_mse_change > 0), worse.in.both = sum(rising$gain <= 0),
    unfiltered.bias = percent(median(parts$unfiltered_bias))
  ), "rise")
}

timing_macros <- function(results) {
  times <- results$times
  ours <- function(name) times[variant == name, seconds]
  theirs <- function(filter) results$paper$published_times[[filter]] / 1000
  ratio <- function(name, filter) describe_range(ours(name) / theirs(filter), 1)
  transfers <- results$paper$published_transfers[, to_ms + from_ms]
  list(isa = times$isa[1], threads = times$threads[1],
       bilateral.cpu.ratio = ratio("bilateral", "bilateral"),
       diffusion.cpu.ratio = ratio("weickert", "diffusion"),
       nlm.cpu.ratio = ratio("howison", "nlm"),
       second.alone = (results$paper$published_times$bilateral - transfers)[2])
}

macros <- function(results) {
  images <- results$images
  winners <- judged(results$winners)
  quality <- test_quality(judged(results$sweep), winners, results$published)
  ratios <- winners[, 1 + max(gain), by = variant]$V1
  has_least_h <- winners[variant == "howison", h] == results$sweep[variant == "howison", min(h)]
  lowest <- min(results$winners$noisy_mssim)
  missing <- papers_image_count - images[, sum(origin == "original")]
  c(unlist(lapply(variants$variant, size_macros, results = results), recursive = FALSE),
    condition_macros(results$conditions),
    rise_macros(results),
    timing_macros(results),
    list(
      judged = judged_images(results), count = images[, sum(is_judged)],
      has.unjudged = !all(images$is_judged), unjudged = in_words(unique(images[!(is_judged), set])),
      settings = in_words(grid_sizes(results)),
      missing = missing, incomplete = missing > 0,
      runs = format(nrow(results$sweep), big.mark = ","),
      holding = sum(vapply(quality, `[[`, NA, "holds")), tested = length(quality),
      least.h.wins = sum(has_least_h), weakest.wins = mean(has_least_h) > 0.5,
      ratios.alike = are_alike(ratios),
      lowest.mssim = fixed(lowest, 2), ceiling = fixed(1 / lowest, 2),
      is.unreachable = 1 / lowest < as.numeric(results$published("peak-gain"))
    ))
}
