# Joins the studies' verdicts, and counts them for the report's first page.
#
#     Rscript figures/scoreboard.R VERDICTS_CSV SCOREBOARD_TEX STUDY_VERDICTS_CSV...

source("figures/load.R")
arguments <- commandArgs(trailingOnly = TRUE)
verdicts <- rbindlist(lapply(arguments[-(1:2)], fread, colClasses = "character"))

kinds <- c("reproduced", "supported", "not-reproduced", "needs-gpu", "needs-data")
counts <- verdicts[, c(claims = .N, as.list(table(factor(verdict, kinds)))),
                   by = list(study = sub("[.].*", "", id))]
write_table(list(counts), c("Study", "Claims", kinds), "lrrrrrr", arguments[2])
write_verdicts(verdicts, arguments[1])
