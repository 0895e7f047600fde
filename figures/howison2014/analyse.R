# What the claims, tables and text of Howison and Bethel (2014) are computed from.

# A variant is a filter under one reading. The verdicts rest on the readings of the paper's text.
variants <- data.table(
  variant = c("bilateral", "weickert", "26-point", "howison", "buades"),
  filter = c("bilateral", "diffusion", "diffusion", "nlm", "nlm"),
  title = c("Bilateral", "Diffusion, Weickert", "Diffusion, 26-point", "NLM, eq. 9", "NLM, Buades"),
  claim = c("bilateral-radius", rep(c("diffusion-iterations", "nlm-size"), each = 2))
)
readings <- list(text = c("bilateral", "weickert", "howison"),
                 buades = c("bilateral", "weickert", "buades"),
                 other = c("bilateral", "26-point", "buades"))
reading_names <- c(text = "Weickert, eq. 9", buades = "Weickert, Buades",
                   other = "26-point, Buades", cubic = "cubic voxels")
judged_scaling <- "stretched"

variant_title <- function(variant) {
  factor(variant, variants$variant, variants$title)
}

# Joins the tables PREFIXbilateral, PREFIXdiffusion and PREFIXnlm. `size` is the parameter that sets
# the run time.
join_filters <- function(tables, prefix = "") {
  of <- function(filter) copy(tables[[paste0(prefix, filter)]])
  rbind(
    of("bilateral")[, c("variant", "size") := list("bilateral", paste(radius))],
    of("diffusion")[, c("variant", "size") := list(scheme, paste(iterations))],
    of("nlm")[, c("variant", "size") := list(weights, sprintf("(%d,%d)", window, patch))],
    fill = TRUE
  )
}

# Eq. 17.
relative_change <- function(after, before) {
  (after - before) / before
}

# A set is the images of one origin and slice thickness, such as "90 original 9 mm images".
describe_images <- function(sweep) {
  images <- unique(sweep[, list(image, origin)])
  images[, thickness := as.integer(sub(".*_([0-9])mm_.*", "\\1", image))]
  images[, noise := as.integer(sub(".*_pn([0-9])_.*", "\\1", image))]
  images[, is_judged := origin == "original" | !any(origin == "original")]
  setorder(images, -is_judged, origin, thickness)
  images[, set := sprintf("%d %s %d mm image%s", .N, origin, thickness, if (.N > 1) "s" else ""),
         by = list(origin, thickness)]
  images[, set := factor(set, unique(set))][]
}

# Each image's setting with the highest MSSIM; of equals, the first, which is the smallest.
# `loss` is the MSSIM that keeping to the paper's size gives up.
find_winners <- function(sweep, published) {
  paper_sizes <- setNames(vapply(variants$claim, published, ""), variants$variant)
  picks <- sweep[, list(
    row = .I[which.max(mssim)],
    paper_size = paper_sizes[[variant]],
    loss = max(mssim) - max(mssim[size == paper_sizes[[variant]]]),
    lowest_mse_change = min(mse_change)
  ), by = list(variant, image, scaling)]
  cbind(sweep[picks$row], picks[, list(paper_size, loss, lowest_mse_change)])
}

# Every size that wins most often, and for how many images.
most_frequent <- function(sizes) {
  counts <- table(factor(sizes, unique(sizes)))
  list(sizes = names(counts)[counts == max(counts)], count = max(counts))
}

spearman <- function(winners) {
  cor(winners$gain, winners$mse_change, method = "spearman")
}

# What the filter changed at each winner, in air and head: the parts of the MSE as shares of the
# noisy MSE, and each region's contribution to the MSSIM.
split_winners <- function(tables, winners) {
  parts <- rbindlist(lapply(setNames(nm = readings$text), function(name) {
    tables[[paste0("parts_", variants[variant == name, filter])]]
  }), idcol = "variant")
  changes <- parts[, {
    change <- function(values, to = "filtered") values[stage == to] - values[stage == "noisy"]
    share <- function(values, ...) change(values, ...) / mse[stage == "noisy"]
    list(filtered_mse = mse[stage == "filtered"], air_share = air_share[1],
         air_bias = share(air_bias), air_scatter = share(air_scatter),
         head_bias = share(head_bias), head_scatter = share(head_scatter),
         unfiltered_bias = ((air_bias + head_bias) / mse)[stage == "noisy"],
         corrected_change = share(mse, "corrected"),
         air_gain = change(air_share * air_mssim), head_gain = change((1 - air_share) * head_mssim))
  }, by = list(variant, image, scaling)]
  joined <- merge(winners, changes, by = c("variant", "image", "scaling"), sort = FALSE)
  if (nrow(joined) != winners[, sum(variant %in% readings$text)] ||
      !all(is_within_share(joined$filtered_mse, joined$mse, 1e-3))) {
    stop("the parts of the error are not those of the sweeps' best settings")
  }
  joined
}

analyse_sweeps <- function(tables, paper) {
  published <- published_in(paper$claims)
  sweep <- join_filters(tables)
  images <- describe_images(sweep)
  sweep <- images[sweep, on = c("image", "origin")]
  sweep[, gain := relative_change(mssim, noisy_mssim)]
  sweep[, mse_change := relative_change(mse, noisy_mse)]
  winners <- find_winners(sweep, published)

  times <- join_filters(tables, "time_")
  times[, scan := paper$published_times$scan, by = variant]
  list(
    tables = tables,
    paper = paper,
    published = published,
    images = images,
    sweep = sweep,
    winners = winners,
    times = times,
    slopes = times[, list(slope = log_log_slope(voxels, seconds)), by = variant]
  )
}

analyse <- function(tables, paper) {
  results <- analyse_sweeps(tables, paper)
  conditions <- test_conditions(results, c(judged_scaling, "common"), names(readings))
  if (!is.null(tables$cubic)) {
    cubic <- analyse_sweeps(replace(tables, "diffusion", tables["cubic"]), paper)
    conditions <- rbind(conditions,
                        test_conditions(cubic, judged_scaling, "text")[, reading := "cubic"])
  }
  c(results, list(parts = split_winners(tables, results$winners), conditions = conditions))
}

# The rows of one scaling and one reading of the filters.
under <- function(table, wanted_scaling, reading) {
  table[scaling == wanted_scaling & variant %in% readings[[reading]]]
}

judged <- function(table) {
  under(table[(is_judged)], judged_scaling, "text")
}
