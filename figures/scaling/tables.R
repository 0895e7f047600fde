# The measured runs.

write_tables <- function(results, output) {
  cells <- results$runs[, list(
    once(method), ifelse(duplicated(method), "", reach),
    fcase(way == "memory", "in memory", way == "slabs", paste(slabs, "slab(s)"),
          way == "mpi", paste(ranks, "rank(s)")),
    significant(filter_seconds), significant(seconds),
    paste(significant(fastest), "to", significant(slowest))
  )]
  header <- c("Method", "Halo of a step", "Run", "Filter (s)", "Command (s)", "Its spread")
  write_table(list(cells), header, "lrlrrr", output("runs.tex"))
}
