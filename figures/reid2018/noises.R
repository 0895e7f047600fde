# The tests of the claims about noise, repeated under other kinds of it.

noise_titles <- c(white = "white", correlated = "correlated", varying = "varying",
                  half = "half as strong", quarter = "a quarter as strong",
                  coarse = "on voxels twice as large")

# Each error as a share of that without correction.
noise_shares <- function(noises) {
  copy(noises)[, share := mse / mse[method == "none"], by = noise][]
}

# A test that needs a second channel fails under a noise that was run without one.
test_noises <- function(shares, published) {
  shares[, {
    of <- function(methods, count = 1) .SD[channels == count][methods, share, on = "method"]
    list("som-gain" = is_papers_gain(of("som"), published("som-gain")),
         "som-beats-nlm" = of("som") < of("nlm-5"),
         "index-order" = all(diff(of(indexes)) > 0),
         "map-wins" = which.min(of(indexes)) == 1,
         "random-harms" = of("random") > 1,
         "channels-noise" = isTRUE(of("som", 2) > of("som")),
         "only-som" = isTRUE(all(of(indexes[-1], 2) > of(indexes[-1]))))
  }, by = noise]
}

noise_macros <- function(results) {
  if (NROW(results$tables$noises) == 0) {
    return(list(has.noises = FALSE))
  }
  holds <- test_noises(noise_shares(results$tables$noises), published_in(results$paper$claims))
  of_test <- function(key) {
    kinds <- noise_titles[names(noise_titles) %in% holds$noise[holds[[key]]]]
    prefixed(list(elsewhere = length(kinds) > 0, noises = in_words(kinds, "or"),
                  by.truth = "white" %in% names(kinds)), key)
  }
  claimed <- c("som-gain", "som-beats-nlm", "index-order", "random-harms", "channels-noise")
  counts <- rowSums(holds[, claimed, with = FALSE])
  c(has.noises = TRUE, noises.origin = weakest_origin(results$tables$noises$origin),
    noises.tested = length(claimed), noises.holding = max(counts),
    noises.best = noise_titles[[holds$noise[which.max(counts)]]],
    unlist(lapply(names(holds)[-1], of_test), recursive = FALSE))
}

write_noises <- function(results, path) {
  theirs <- results$paper$published_errors[startsWith(condition, "noise"), list(
    noise = "paper", method, channels = 1 + (condition != "noise"), mse = paper_mse
  )][method != "none" | channels == 1]
  shares <- noise_shares(rbind(theirs, results$tables$noises, fill = TRUE))
  titles <- c(paper = "The paper", setNames(nm = names(noise_titles)))
  cells <- dcast(shares[method %in% c(indexes, "nlm-5")], channels + factor(
    method, names(method_titles), method_titles
  ) ~ factor(noise, names(titles), titles), function(share) fixed(share[1], 2), value.var = "share")
  blocks <- split(cells[, -1], c("One channel", "Two channels")[cells$channels])
  write_table(blocks, c("", names(cells)[-(1:2)]), paste0("l", strrep("r", ncol(cells) - 2)), path)
}
