# The values that the chapter's text quotes.

error_macros <- function(results, reference) {
  strongest <- results$tables$errors[startsWith(method, "tuned-"), max(strength_of(method))]
  of_task <- function(task) {
    methods <- c(none = "none", som = "som", nlm = "nlm-5", tuned = "tuned")
    errors <- setNames(mse_of(results$means, methods, task, reference), names(methods))
    strengths <- results$tuned[against == reference & condition == task, strength]
    prefixed(c(as.list(fixed(errors, 1)), som.wins = errors[["som"]] < errors[["tuned"]],
               is.strongest = max(strengths) == strongest), paste(reference, task, sep = "."))
  }
  c(of_task("noise"), of_task("motion"))
}

# How the indexes fare against the template.
index_macros <- function(means) {
  others <- indexes[-1]
  winning <- others[mse_of(means, others, "noise") < mse_of(means, "tuned", "noise")]
  list(map.loses = diff(mse_of(means, c("mean", "som"), "noise")) > 0,
       others.win = length(winning) > 0, winning.others = in_words(method_titles[winning]),
       hurts.others = all(mse_of(means, others, "noise+second") > mse_of(means, others, "noise")),
       random.wins.motion = indexes[which.min(mse_of(means, indexes, "motion"))] == "random")
}

search_macros <- function(tables) {
  found <- tables$recall[, mean(found), by = method]
  seconds <- function(wanted) tables$times[method == wanted & channels == 1, significant(seconds)]
  c(prefixed(as.list(setNames(fixed(found$V1, 1), found$method)), "found"),
    samples = sum(tables$recall[method == "som", samples]), som.seconds = seconds("som"),
    dipy.seconds = seconds("nlm-5"), gpu = ran_on_gpu(tables$device))
}

milder_macros <- function(results) {
  mse <- function(wanted, count = 1) {
    only_row(results$milder, list(method = wanted, channels = count))$mse
  }
  prefixed(list(percent = results$tables$milder$percent[1], none = fixed(mse("none"), 1),
                gain = fixed(mse("som") / mse("none"), 2), som = fixed(mse("som"), 1),
                second = fixed(mse("som", 2), 1), nlm = fixed(mse("nlm-5"), 1),
                beats.nlm = max(vapply(indexes[1:3], mse, 0)) < mse("nlm-5"),
                gain.holds = is_papers_gain(mse("som") / mse("none"),
                                            published_in(results$paper$claims)("motion-gain")),
                hurts.others = all(vapply(indexes[-1], function(one) mse(one, 2) > mse(one), NA))),
           "milder")
}

macros <- function(results) {
  tables <- results$tables
  has_truth <- "truth" %in% tables$errors$against
  pictures <- all_pictures(tables)
  c(error_macros(results, "template"), search_macros(tables), milder_macros(results),
    noise_macros(results), index_macros(results$means),
    list(origin = results$origin, subjects = nrow(tables$templates),
         scans = max(tables$templates$scans), mm = toString(unique(tables$scans$mm)),
         pairs = results$errors[against == "template" & method == "som" &
                                  condition == "noise+second", .N],
         paper.motion = results$paper$published_errors[method == "none", max(paper_mse)],
         is.harsher = mse_of(results$means, "none", "motion") >
           2 * results$paper$published_errors[method == "none", max(paper_mse)],
         has.truth = has_truth, has.colin = "colin27" %in% tables$scans$source,
         has.pictures = nrow(pictures) > 0, picture.origin = c(pictures$origin, "")[1]),
    if (has_truth) {
      c(error_macros(results, "truth"),
        template.error = fixed(mse_of(results$means, "template", "noise", "truth"), 1),
        template.error.moved = fixed(mse_of(results$means, "template", "motion", "truth"), 1))
    })
}
