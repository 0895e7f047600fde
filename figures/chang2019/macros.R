# The values that the chapter's text quotes.

# Whether another phantom took the place of one that the run lacked.
has_substitute <- function(rows) any(!startsWith(rows$image, rows$source))

selection_macros <- function(results) {
  ranking <- results$tables$ranking
  ours <- results$selections[names(results$selections) != "paper"]
  theirs <- words_of(results$published("selected"))
  listed <- results$paper$published_features$feature
  foremost <- ranking[pairs == min(pairs)][order(p), head(feature, length(listed))]
  at_fewest <- ranking[pairs == min(pairs), sum(p < significance)]
  list(foremost.index = fixed(jaccard_index(foremost, listed), 2),
       too.many = sum(results$ranking$p < significance) > length(listed),
       features = nrow(results$ranking), pairs = max(ranking$pairs),
       fewest.pairs = min(ranking$pairs),
       significant.at.fewest = at_fewest, too.many.at.fewest = at_fewest > 2 * length(listed),
       theirs.listed = uniqueN(listed),
       theirs.significant = sum(unique(listed) %in% results$ranking[p < significance, feature]),
       selections = length(ours), ever.selected = uniqueN(unlist(ours)),
       most.shared = max(vapply(ours, function(chosen) sum(chosen %in% theirs), 0)))
}

learning_macros <- function(results) {
  levels <- uniqueN(results$tables$scores$noise)
  of_split <- function(kind) {
    means <- results$splits[run == kind]
    prefixed(c(lapply(means[, choices, with = FALSE], function(loss) fixed(mean(loss), 3)),
               accuracy = fixed(mean(means$accuracy), 1), worst = fixed(max(means$worst), 1),
               gain = fixed(mean(means$gain), 2), tested = round(mean(means$slices) / levels),
               beats.fitted = means[, mean(network) < mean(fitted)]), kind)
  }
  unseen <- results$unseen
  c(of_split("random"), of_split("regions"), of_split("paper"),
    list(origin = results$origin, seeds = uniqueN(results$splits$seed),
         trained = round(results$tables$models$slices[1] / levels),
         has.stand.in = has_substitute(results$tables$scores),
         largest.error = fixed(max(results$shown$error), 2), has.unseen = !is.null(unseen)),
    if (!is.null(unseen)) {
      sets <- unseen[, lapply(.SD, mean), by = set, .SDcols = c("accuracy", choices)]
      list(unseen.network = describe_range(sets$network),
           unseen.fitted = describe_range(sets$fitted),
           unseen.guarded = describe_range(sets$guarded),
           unseen.accuracy = describe_range(sets$accuracy, 0))
    })
}

contest_macros <- function(results) {
  ours <- results$table4[method == "collateral" & model == "normal"]
  whole <- ours[region == "slice"]
  in_air <- 1 - ours[region == "head", share * 10^(-psnr / 10)] / 10^(-whole$psnr / 10)
  stretched <- results$table4[method == "stretched" & model == "normal" & region == "slice"]
  in_head <- leads(results$six, "psnr", "head")
  head <- ours[region == "head"]
  first <- results$shown[seed == 1]
  list(ssim.gap = describe_range(whole[, ssim - paper_ssim]),
       stretched.ssim.gap = describe_range(stretched$ssim - whole$paper_ssim),
       head.ssim.gap = describe_range(head$ssim - whole$paper_ssim),
       head.gap = describe_range(head$psnr - whole$paper_psnr, 1),
       air.explains = all((head$ssim - whole$paper_ssim) * (whole$ssim - whole$paper_ssim) < 0),
       slices.gap = fixed(first[, mean(network - automatic)], 1),
       slices.best.gap = fixed(first[, mean(best - automatic)], 1),
       leads.in.head = all(leads(results$table4, "psnr", "head")$lead > 0),
       gap = describe_range(whole[, psnr - paper_psnr], 1),
       stretched.gap = describe_range(stretched$psnr - whole$paper_psnr, 1),
       stretching.helps = max(abs(stretched$psnr - whole$paper_psnr)) <
         whole[, max(abs(psnr - paper_psnr)) / 2],
       air = describe_range(100 * in_air, 0),
       head.lead = describe_range(leads(results$table4, "psnr", "head")$lead, 1),
       six.head.lead = in_words(sprintf("%.1f dB (%s)", in_head$lead, in_head$rival)),
       has.bm3d = "BM3D" %in% results$six$method,
       tried = describe_range(results$tables$six[tried > 0, tried], 0))
}

rival_macros <- function(results) {
  six <- results$six[region == "slice" & method %in% six_methods]
  six[, is_ahead := psnr > psnr[method == "collateral"], by = noise]
  rivals <- six[method != "collateral", all(is_ahead), by = method]$V1
  list(rivals = length(rivals), rivals.ahead = sum(rivals))
}

image_macros <- function(results) {
  faintest <- results$table4[model == "normal" & region == "slice"][noise == min(noise)]
  unfiltered <- faintest[method == "noisy", psnr]
  list(unfiltered = fixed(unfiltered, 1),
       unfiltered.wins = unfiltered > faintest[method == "collateral", paper_psnr],
       shown.origin = weakest_origin(results$shown$origin),
       table4.origin = in_words(sort(unique(results$table4$origin))),
       lacks.ms = has_substitute(results$tables$table4[model_of(image) == "MS"]))
}

timing_macros <- function(results) {
  largest <- last(results$stacks)
  pixels <- largest$slices * 181 * 217
  times <- results$tables$time_stacks
  list(threads = max(times$threads), isa = last(times$isa),
       gpu = ran_on_gpu(results$tables$device),
       paper.per.pixel = fixed(1e6 * largest$cpu / pixels, 0),
       paper.cpu.ratio = fixed(largest[, cpu / reference], 0),
       paper.gpu.ratio = fixed(largest[, reference / tiled], 1),
       tuned.seconds = significant(largest$all), paper.seconds = largest$tiled)
}

macros <- function(results) {
  clinical <- results$tables$clinical
  has_clinical <- all(7:9 %in% clinical$figure)
  c(selection_macros(results), learning_macros(results), contest_macros(results),
    rival_macros(results), image_macros(results), timing_macros(results),
    has.clinical = has_clinical,
    if (has_clinical) list(clinical.outside = min(clinical$percent_outside)))
}
