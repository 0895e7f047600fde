# The measured runs.

counted <- function(count, noun) {
  paste0(count, " ", noun, ifelse(count == 1, "", "s"))
}

write_tables <- function(results, output) {
  cells <- results$runs[, list(
    once(method), ifelse(duplicated(method), "", reach),
    fcase(way == "memory", "in memory", way == "slabs", counted(slabs, "slab"),
          way == "mpi", counted(ranks, "rank")),
    significant(filter_seconds), significant(seconds),
    paste(significant(fastest), "to", significant(slowest))
  )]
  header <- c("Method", "Halo of a step", "Run", "Filter (s)", "Command (s)", "Its spread")
  write_table(list(cells), header, "lrlrrr", output("runs.tex"))
}
