# Tables 1 and 2, with the paper's figures beside ours, and the tables that explain the verdicts.

# One block of `rows_of(part)` for each set of images on each scaling.
by_set_and_scaling <- function(winners, rows_of) {
  ordered <- winners[order(set, scaling != judged_scaling, variant_title(variant))]
  block <- ordered[, paste0(set, ", ", scaling)]
  lapply(split(ordered, factor(block, unique(block))), rows_of)
}

winner_rows <- function(winners) {
  winners[, {
    best <- most_frequent(size)
    list(toString(best$sizes), best$count, sum(size == paper_size), fixed(median(loss), 4),
         fixed(max(loss), 4), sum(gain > 0), fixed(max(gain), 2), sum(mse_change > 0),
         fixed(spearman(.SD), 2))
  }, by = list(filter = variant_title(variant))]
}

part_rows <- function(parts) {
  shares <- c("air_bias", "air_scatter", "head_bias", "head_scatter", "mse_change",
              "corrected_change")
  parts[order(variant_title(variant), mse_change > 0), c(
    .N, lapply(.SD, function(share) percent(mean(share))),
    fixed(mean(air_gain), 3), fixed(mean(head_gain), 3)
  ), by = list(filter = variant_title(variant), mse = ifelse(mse_change > 0, "rises", "falls")),
  .SDcols = shares]
}

write_conditions <- function(results, path) {
  blocks <- lapply(split(results$conditions, by = "set"), function(rows) {
    cells <- rows[, paste0(ifelse(holds, "yes: ", "no: "), ours)]
    claims <- unique(rows$key)
    as.data.table(cbind(claims, matrix(cells, length(claims))))
  })
  columns <- unique(results$conditions[, paste0(scaling, ": ", reading_names[reading])])
  width <- sprintf("L{%.3f}", 0.82 / length(columns))
  write_table(blocks, c("Does it hold?", columns),
              paste0("L{0.17}", strrep(width, length(columns))), path)
}

write_times <- function(results, path) {
  theirs <- results$paper$published_times
  block <- function(names, voxels, columns) {
    as.data.table(c(list(names, fixed(voxels / 1e6, 1)), unname(columns)))
  }
  ours <- split(results$times, by = "variant")[variants$variant]
  blocks <- list(
    "Our CPU, on stand-ins of these sizes" = block(
      theirs[, paste(nx, ny, nz, sep = " x ")], ours[[1]]$voxels,
      lapply(ours, function(times) fixed(1000 * times$seconds, 0))
    ),
    "The paper's GPU, with transfers" = block(
      theirs$scan, theirs[, nx * ny * nz], theirs[, list(bilateral, diffusion, "", nlm, "")]
    )
  )
  header <- c("", "M voxels", "Bilateral", "Weickert", "26-point", "NLM, eq. 9", "Buades")
  write_table(blocks, header, "lrrrrrr", path)
}

write_transfers <- function(paper, path) {
  rows <- paper$published_transfers[paper$published_times, on = "scan"][, list(
    scan, to_ms, to_mb_per_s, from_ms, from_mb_per_s, bilateral - to_ms - from_ms
  )]
  write_table(list(rows), c("Scan", "To, ms", "MB/s", "From, ms", "MB/s", "Bilateral alone, ms"),
              "lrrrrr", path)
}

write_tables <- function(results, output) {
  write_table(by_set_and_scaling(results$winners, winner_rows),
              c("", "Winner", "Wins", "Paper's", "Loss: median", "largest", "Gains", "Peak",
                "MSE up", "$\\rho$"), "llrrrrrrrr", output("winners.tex"))
  write_table(by_set_and_scaling(results$parts, part_rows),
              c("", "MSE", "$n$", "Air: bias", "scatter", "Head: bias", "scatter", "All", "Rician",
                "Air", "Head"), "llrrrrrrrrr", output("parts.tex"))
  write_conditions(results, output("conditions.tex"))
  write_times(results, output("table1.tex"))
  write_transfers(results$paper, output("table2.tex"))
}
