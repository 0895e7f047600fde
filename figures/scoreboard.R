# Joins the studies' verdicts, and writes what the report's first and last pages show of all.
#
#     Rscript figures/scoreboard.R VERDICTS_CSV FIGURES_FOLDER STUDY...

source("figures/load.R")
arguments <- commandArgs(trailingOnly = TRUE)
output <- function(name) file.path(arguments[2], "all", name)
dir.create(output(""), showWarnings = FALSE)
of_every_study <- function(name) {
  rbindlist(lapply(file.path(arguments[2], arguments[-(1:2)], name), fread,
                   colClasses = "character"))
}

papers <- c(howison2010 = "Howison 2010", howison2014 = "Howison, Bethel 2014",
            chang2019 = "Chang, Li 2019", reid2018 = "Reid et al. 2018",
            moazeni2009 = "Moazeni et al. 2009")
kinds <- c("reproduced", "supported", "not-reproduced", "needs-gpu", "needs-data")

# A column for each paper, and in it each claim's key behind the sign of its verdict.
write_scoreboard <- function(verdicts, path) {
  columns <- split(verdicts, factor(study_of(verdicts$id), names(papers)))
  rows <- seq_len(max(vapply(columns, nrow, 0)))
  cells <- lapply(columns, function(own) {
    c(own[, sprintf("\\sign{%s}%s", verdict, escape_latex(key_of(id)))], rep("", max(rows)))[rows]
  })
  totals <- lapply(columns, function(own) {
    counts <- table(factor(own$verdict, kinds))
    texts <- ifelse(counts > 0, sprintf("\\sign{%s}%d %s", kinds, counts, kinds), "")
    texts[kinds %in% verdicts$verdict]
  })
  line <- function(...) sprintf("%s \\\\", paste(..., sep = " & "))
  across <- function(items) do.call(line, unname(as.list(items)))
  align <- sprintf("@{\\extracolsep{\\fill}}%s@{}", strrep("l", length(papers)))
  writeLines(c(sprintf("\\begin{tabular*}{\\textwidth}{%s}", align), "\\toprule",
               across(sprintf("\\textbf{%s}", papers)), "\\midrule", across(cells), "\\midrule",
               across(totals), "\\bottomrule", "\\end{tabular*}"), path)
}

# The claims that were tested, by their kind.
write_kinds <- function(verdicts, path) {
  titles <- c(value = "A measured value", choice = "A best setting or selection",
              order = "An order, or a plain statement", scaling = "How the time grows",
              arithmetic = "The paper's own arithmetic", gpu = "A GPU's timing")
  counts <- table(factor(verdicts$kind, names(titles)), factor(verdicts$verdict, kinds))
  write_table(list(data.table(titles, as.data.frame.matrix(counts))),
              c("The claim is about", kinds), "lrrrrr", path)
}

write_runs <- function(runs, path) {
  runs <- runs[order(match(study, names(papers)))]
  runs[, machine := sprintf("%s cores of %s; %s", cores, processor, compiler)]
  blocks <- split(runs[, list(study, profile, commit, date, origins, drift)],
                  factor(runs$machine, unique(runs$machine)))
  write_table(blocks, c("Study", "Profile", "Commit", "Date", "Data", "Against the records"),
              "llllL{0.26}L{0.25}", path)
}

verdicts <- of_every_study("verdicts.csv")
claims <- rbindlist(lapply(file.path("experiments", names(papers), "claims.csv"), read_table))
verdicts[, kind := claims$kind[match(id, claims$id)]]
count <- function(wanted, of = verdicts$kind) verdicts[verdict %in% wanted & kind %in% of, .N]

write_scoreboard(verdicts, output("scoreboard.tex"))
write_kinds(verdicts, output("kinds.tex"))
write_runs(of_every_study("run.csv"), output("runs.tex"))
write_macros(c(lapply(setNames(nm = kinds), count), claims = nrow(verdicts),
               tested = count(kinds[1:3]), holding = count(kinds[1:2]),
               slips = count("not-reproduced", "arithmetic"), no.gpu = count("needs-gpu") > 0),
             "all", output("macros.tex"))
writeLines(verdicts[verdict == "not-reproduced", sprintf("\\mustexplain{%s}", id)],
           output("failures.tex"))
write_verdicts(verdicts, arguments[1])
