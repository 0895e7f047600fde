# Tables I to III, with the paper's rows beside ours, and the tables that explain them.

outcome_columns <- function(rows) {
  theirs <- function(column, digits) {
    if (is.null(rows[[column]])) "" else fixed(rows[[column]], digits)
  }
  data.table(fixed(rows$mse, 2), fixed(rows$seconds, 3), theirs("paper_mse", 2),
             theirs("paper_seconds", 3))
}

outcome_header <- c("MSE", "CPU s", "Paper: MSE", "GPU s")

# Under each image: our best three of `ranking`, then the settings of the paper's table.
write_ranking <- function(images, ranking, paper_table, setting_columns, header, align, path) {
  blocks <- lapply(images, function(image) {
    published <- rbind(image$bilateral_published, image$diffusion_published, fill = TRUE)
    rows <- list(head(image[[ranking]], 3), published[table == paper_table])
    cells <- lapply(rows, function(part) cbind(setting_columns(part), outcome_columns(part)))
    cbind(rep(c("ours", "paper's"), each = 3), rbindlist(cells))
  })
  write_table(blocks, c("Best", header, outcome_header), paste0("l", align, "rrrr"), path)
}

write_diffusion_ranking <- function(images, ranking, paper_table, path) {
  columns <- function(rows) {
    rows[, list(iterations, dt, kappa, conductance_names[conductance], scheme_names[scheme])]
  }
  write_ranking(images, ranking, paper_table, columns,
                c("$N$", "$\\Delta t$", "$\\kappa$", "Cond.", "Scheme"), "rrrll", path)
}

# The first two rows of Table II under each reading of Weickert's scheme.
readings_block <- function(image) {
  settings <- image$diffusion_published[1:2, list(conductance, kappa, paper_mse)]
  under <- function(form) fixed(beside_published(image$readings, cbind(settings, form))$mse, 1)
  data.table(conductance_names[settings$conductance], settings$kappa, fixed(image$noisy_mse, 1),
             under("howison"), under("textbook"), under("printed"), fixed(settings$paper_mse, 1))
}

bias_block <- function(image) {
  stages <- c(noisy = "Noisy", filtered = "Bilateral", corrected = "Bilateral, Rician bias removed")
  image$bias[, c(list(stages[stage]), lapply(.SD, fixed, 1)),
             .SDcols = c("air_bias", "air_scatter", "head_bias", "head_scatter", "mse")]
}

write_candidates <- function(results, path) {
  findings <- lapply(results$images, test_image, results$published)
  claims <- results$claims[paste0("howison2010.", names(findings[[1]])), on = "id"]
  columns <- lapply(findings, vapply, function(found) {
    paste0(if (found$holds) "yes: " else "no: ", found$ours)
  }, "")
  width <- sprintf("L{%.3f}", 0.72 / length(columns))
  write_table(list(as.data.table(c(list(claim = claims$claim), columns))),
              c("Does it hold?", escape_latex(names(columns))),
              paste0("L{0.26}", strrep(width, length(columns))), path)
}

write_tables <- function(results, output) {
  shown <- results$shown
  write_ranking(shown, "bilateral", "I", function(rows) rows[, list(radius, sigma_d, sigma_r)],
                c("$r$", "$\\sigma_d$", "$\\sigma_r$"), "rrr", output("table1.tex"))
  write_diffusion_ranking(shown, "diffusion", "II", output("table2.tex"))
  write_diffusion_ranking(shown, "best_value", "III", output("table3.tex"))

  search <- head(results$search, 6)
  write_table(list(data.table(describe_image(search), search$origin, fixed(search$mse, 1),
                              percent(abs(search$mse / results$published("noisy-mse") - 1), 1))),
              c("Image", "Data", "MSE", "Off by"), "llrr", output("search.tex"))
  write_table(lapply(results$images, readings_block),
              c("Cond.", "$\\kappa$", "Noisy", "\\texttt{howison}", "\\texttt{textbook}",
                "\\texttt{printed}", "Paper"), "lrrrrrr", output("readings.tex"))
  write_table(lapply(results$images, bias_block),
              c("", "Air: bias", "scatter", "Head: bias", "scatter", "MSE"), "lrrrrr",
              output("bias.tex"))
  write_candidates(results, output("candidates.tex"))
}
