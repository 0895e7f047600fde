# The values that the chapter's text quotes.

macros <- function(results) {
  runs <- results$runs
  most <- results$model[ranks == max(ranks)]
  gains <- runs[way == "mpi", filter_seconds[1] / filter_seconds[.N], by = method]$V1
  list(same = all(runs$is_same), ranks = max(runs$ranks), gains = describe_range(gains, 2),
       voxels = significant(runs$voxels[1] / 1e6), side = model_side, most = max(model_ranks),
       owned = model_side / max(model_ranks),
       speedups = in_words(most[, sprintf("%s for %s", fixed(speed_up, 0), method)]),
       network = network$rate / 1e9, latency = network$latency * 1e6, each = disk$each / 1e9,
       all = disk$all / 1e9)
}
