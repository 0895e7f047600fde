# Table 1 beside ours, and what the paper lacks.

with_sd <- function(mse, sd) {
  ifelse(is.na(sd), fixed(mse, 1), sprintf("%s (%s)", fixed(mse, 1), fixed(sd, 1)))
}

# A row for each method and a column for each condition. No correction takes no second channel.
error_block <- function(means) {
  alone <- means[method == "none" & condition %in% c("noise", "motion")]
  repeated <- alone[, list(condition = conditions[startsWith(conditions, condition)]),
                    by = list(method, mse, sd, state = condition)]
  cells <- rbind(means[method != "none"], repeated, fill = TRUE)
  methods <- intersect(names(method_titles), cells$method)
  columns <- lapply(conditions, function(wanted) {
    cells[condition == wanted][methods, with_sd(mse, sd), on = "method"]
  })
  as.data.table(c(list(method_titles[methods]), columns))
}

write_errors <- function(results, path) {
  means <- results$means
  blocks <- list(
    "The paper" = results$paper$published_errors[, list(method, condition, mse = paper_mse,
                                                        sd = paper_sd)],
    "Ours, against the template" = means[against == "template" & method != "template"],
    "Ours, against the true image" = means[against == "truth"]
  )
  write_table(lapply(Filter(nrow, blocks), error_block),
              c("", "T1", "T1 + second", "MC T1", "MC T1 + second", "MC T1 + MC second"), "lrrrrr",
              path)
}

write_subjects <- function(results, path) {
  methods <- c("none", "som", "nlm-5", "tuned")
  means <- results$errors[method %in% methods & condition %in% c("noise", "motion"), list(
    mse = fixed(mean(mse), 1)
  ), by = list(against, condition, method,
               subject = sprintf("%d: %s (%s)", subject, source, origin))]
  rows <- dcast(means, against + condition + subject ~ factor(method, methods), value.var = "mse")
  write_table(list(rows[, condition := ifelse(duplicated(paste(against, condition)), "", condition)
                        ][, against := once(against)]),
              c("Against", "Task", "Subject", method_titles[methods]), "lllrrrr", path)
}

write_searches <- function(results, path) {
  tables <- results$tables
  methods <- c(indexes, "nlm-5", "nlm-6", "tuned-1")
  recall <- tables$recall[, list(found = mean(found), ratio = mean(ssd_ratio)), by = method]
  seconds <- function(times, count) {
    significant(times[channels == count][methods, seconds, on = "method"])
  }
  rows <- recall[methods, on = "method"][, list(
    c(method_titles[head(methods, -1)], "Our NLM"), fixed(found, 1), fixed(ratio, 2),
    seconds(tables$times, 1), seconds(tables$times, 2)
  )]
  titles <- c("", "Exact matches found", "SSD / exact SSD", "CPU, s", "two channels")
  if (ran_on_gpu(tables$device)) {
    rows <- cbind(rows, seconds(tables$device, 1), seconds(tables$device, 2))
    titles <- c(titles, "GPU, s", "two channels")
  }
  write_table(list(rows), titles, paste0("l", strrep("r", length(titles) - 1)), path)
}

write_milder <- function(milder, path) {
  methods <- intersect(names(method_titles), milder$method)
  with_channels <- function(count) fixed(milder[channels == count][methods, mse, on = "method"], 1)
  titles <- c(method_titles[names(method_titles) != "tuned"], tuned = "NLM, at its best strength")
  write_table(list(data.table(titles[methods], with_channels(1), with_channels(2))),
              c("", "MC T1", "MC T1 + second"), "lrr", path)
}

write_tables <- function(results, output) {
  write_errors(results, output("table1.tex"))
  write_subjects(results, output("subjects.tex"))
  write_searches(results, output("searches.tex"))
  write_milder(results$milder, output("milder.tex"))
  if (NROW(results$tables$noises) > 0) {
    write_noises(results, output("noises.tex"))
  }
}
