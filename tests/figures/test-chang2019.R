# The verdicts of Chang and Li, on made-up results.

source_folder("figures/chang2019")
paper <- read_tables("experiments/chang2019")

not_holding <- function(findings) {
  names(which(!vapply(findings, `[[`, NA, "holds")))
}

# The paper's own scores, as if we had measured them.
as_ours <- function(scores) {
  copy(scores)[, c("psnr", "ssim", "region", "origin") :=
                 list(paper_psnr, paper_ssim, "slice", "simulated")][]
}

test_that("each claim about the selection fails when its own result changes", {
  failing <- function(...) {
    results <- list(
      paper = paper, origin = "simulated",
      published = published_in(paper$claims),
      ranking = paper$published_features,
      selections = list(random = c("AJA", "RP90", "kurtosis", "LAP", "LOG")),
      splits = data.table(run = c("paper", "random", "regions"), accuracy = c(96, 97, 50))
    )
    changes <- list(...)
    results[names(changes)] <- changes
    not_holding(test_selection(results))
  }
  expect_identical(failing(), character())
  expect_identical(failing(ranking = paper$published_features[1:20]), "significant-count")
  expect_identical(failing(ranking = data.table(feature = paste(1:28), p = 0.01)),
                   "significant-set")
  expect_identical(failing(selections = list(random = c("AJA", "RP90", "LAP"))), "selected")
  expect_identical(failing(splits = data.table(run = c("paper", "random"), accuracy = c(96, 99))),
                   "selected-suffice")
  expect_identical(failing(splits = data.table(run = c("paper", "random"), accuracy = 95)),
                   "accuracy")
})

test_that("the count of slices follows only from the stated volumes", {
  expect_false(test_slice_count("1476")$holds)
  expect_true(test_slice_count("1662")$holds)
})

test_that("Table 3 is judged on the first seed", {
  shown <- data.table(seed = 1:2, origin = "simulated", error = c(0.9, 5), network = c(33, 20),
                      automatic = 33.9)
  expect_identical(not_holding(test_table3(shown)), character())
  expect_identical(not_holding(test_table3(shown[, seed := 2:1])),
                   c("relative-error", "slice-psnr"))
})

test_that("Table 4 fails by one cell", {
  failing <- function(change) {
    table4 <- as_ours(paper$published_scores[thickness == 1])
    change(table4)
    not_holding(test_table4(table4))
  }
  expect_identical(failing(identity), character())
  expect_identical(failing(function(t) t[model == "normal" & noise == 3, psnr := psnr + 1.1]),
                   "psnr-normal")
  expect_identical(failing(function(t) t[model == "normal" & noise == 9, ssim := ssim + 0.04]),
                   "ssim-normal")
  expect_identical(failing(function(t) t[model == "MS" & noise == 1, psnr := psnr - 1.1]),
                   "psnr-ms")
  expect_identical(failing(function(t) t[method == "IBF" & noise == 5, ssim := 0.99]),
                   "beats-lmmse-ibf")
})

test_that("without BM3D the filter can lose the contest of six, but not win it", {
  six <- as_ours(paper$published_scores[thickness == 5])
  expect_true(test_six(six, "psnr")$holds)
  expect_identical(test_six(six[method != "BM3D"], "psnr")$need, "needs-data")
  six[method == "NLM", psnr := 40]
  expect_false(test_six(six[method != "BM3D"], "psnr")$holds)
})

test_that("other contrasts need both T2 and PD", {
  unseen <- data.table(set = 1:3, contrast = c("T1", "T2", "PD"), network = c(3, 0.2, 0.9),
                       origin = "original")
  expect_true(test_contrasts(unseen)$holds)
  expect_identical(test_contrasts(unseen[1:2])$need, "needs-data")
  expect_false(test_contrasts(unseen[, network := 2 * network])$holds)
})

test_that("only a GPU's times judge the claims about a GPU", {
  trials <- data.table(device_type = "gpu", device = "A card", origin = "stand-in")
  stacks <- data.table(speed_up = c(30, 600), reference = c(15, 300), our_tiled = 1, our_global = 2)
  expect_identical(not_holding(test_device(trials, stacks)), character())
  expect_identical(not_holding(test_device(trials, copy(stacks)[2, reference := 299])), "speed-up")
  expect_identical(not_holding(test_device(trials, copy(stacks)[1, our_global := 1])),
                   "shared-memory")
  expect_identical(test_device(trials[, device_type := "cpu"], stacks)[["speed-up"]]$need,
                   "needs-gpu")
})

test_that("a network trained on a stand-in reproduces nothing", {
  expect_identical(verdict_of(trained_on(finding("x", TRUE, "original"), "stand-in")), "supported")
  expect_identical(verdict_of(trained_on(untested("needs-data"), "stand-in")), "needs-data")
})
