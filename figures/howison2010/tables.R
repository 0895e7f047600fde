# Tables I to III, with the paper's rows beside ours, and the tables that explain them.

outcome_columns <- function(rows) {
  theirs <- function(column, digits) if (is.null(rows[[column]])) "" else fixed(rows[[column]], digits)
  data.table(fixed(rows$mse, 2), fixed(rows$seconds, 3), theirs("paper_mse", 2),
             theirs("paper_seconds", 3))
}

outcome_header <- c("MSE", "CPU s", "Paper: MSE", "GPU s")

write_ranking <- function(ours, published, setting_columns, header, align, path) {
  blocks <- list("Our best three" = head(ours, 3), "The paper's best three" = published)
  write_table(lapply(blocks, function(rows) cbind(setting_columns(rows), outcome_columns(rows))),
              c(header, outcome_header), paste0(align, "rrrr"), path)
}

write_diffusion_ranking <- function(ours, published, path) {
  columns <- function(rows) {
    rows[, list(iterations, dt, kappa, conductance_names[conductance], scheme_names[scheme])]
  }
  write_ranking(ours, published, columns, c("$N$", "$\\Delta t$", "$\\kappa$", "Cond.", "Scheme"),
                "rrrll", path)
}

# The first two rows of Table II under each reading of Weickert's scheme.
write_readings <- function(results, path) {
  settings <- results$diffusion_published[1:2, list(conductance, kappa, paper_mse)]
  under <- function(form) {
    fixed(beside_published(results$tables$readings, cbind(settings, form))$mse, 1)
  }
  write_table(
    list(data.table(conductance_names[settings$conductance], settings$kappa,
                    fixed(results$noisy_mse, 1), under("howison"), under("textbook"),
                    under("printed"), fixed(settings$paper_mse, 1))),
    c("Cond.", "$\\kappa$", "Noisy", "\\texttt{howison}", "\\texttt{textbook}", "\\texttt{printed}",
      "Paper"), "lrrrrrr", path
  )
}

write_tables <- function(results, output) {
  write_ranking(results$bilateral, results$bilateral_published,
                function(rows) rows[, list(radius, sigma_d, sigma_r)],
                c("$r$", "$\\sigma_d$", "$\\sigma_r$"), "rrr", output("table1.tex"))
  published <- results$diffusion_published
  write_diffusion_ranking(results$diffusion, published[table == "II"], output("table2.tex"))
  write_diffusion_ranking(results$best_value, published[table == "III"], output("table3.tex"))
  write_readings(results, output("readings.tex"))

  nearest <- head(results$search, 5)
  write_table(
    list(nearest[, list(image, scaling, origin, fixed(mse, 1),
                        percent(abs(mse / results$published("noisy-mse") - 1), 1))]),
    c("Image", "Scaling", "Data", "MSE", "Off by"), "lllrr", output("search.tex")
  )
  stages <- c(noisy = "Noisy", filtered = "Bilateral", corrected = "Bilateral, bias removed")
  write_table(
    list(results$tables$bias[, c(list(stages[stage]), lapply(.SD, fixed, 1)),
                             .SDcols = c("head", "air_scatter", "air_bias", "mse")]),
    c("Image", "Head", "Air: scatter", "Air: bias", "MSE"), "lrrrr", output("bias.tex")
  )
}
