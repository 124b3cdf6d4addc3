# The core estimates of one round by survey: Rscript with_survey.R ROUND_FOLDER people|cells OUTPUT.csv
#
# With `cells`, records are first summed by area, sex and age group. Prints the seconds of estimation alone.
# It handles what the benchmark's round has: both systems everywhere, and every age and sex known.

suppressPackageStartupMessages({
  library(data.table)
  library(survey)
})
setDTthreads(0)

SERIES <- c("LR", "CS", "CD")
each_series <- function(measure) paste(measure, SERIES, sep = "_")
age_group <- function(age) fifelse(age < 5L, pmin(age, 1L), pmin(age %/% 5L * 5L, 85L))

read_events <- function(folder) {
  cards <- fread(file.path(folder, "events.csv"), na.strings = "")
  cards[, `:=`(LR = system == "LR", CS = system == "CS", matched = !is.na(match))]
  cards[, `:=`(n1 = sum(LR), n2 = sum(CS), both = sum(LR & matched)), by = .(area, event)]
  cards[, CD := (LR | !matched) * fifelse(both > 0, n1 * n2 / both, (n1 + 1) * (n2 + 1) - 1) / (n1 + n2 - both)]
  kinds <- list(births = cards$event == "birth", deaths = cards$event == "death", infants = cards$age %in% 0)
  events <- cards[, .(area, sex, age = age_group(fcoalesce(age, pmin(pmax(mother_age, 10L), 54L))))]
  for (kind in names(kinds)) {
    set(events, j = each_series(kind), value = lapply(SERIES, \(series) as.numeric(cards[[series]] * kinds[[kind]])))
  }
  events
}

# A row for each person and each card, with a column for each numerator and denominator.
read_records <- function(folder, aggregate) {
  areas <- fread(file.path(folder, "areas.csv"))
  areas[fread(file.path(folder, "strata.csv")), on = .(province, stratum), of_stratum := i.population]
  areas[, weight := of_stratum / .N / population, by = stratum]
  people <- fread(file.path(folder, "population.csv"), drop = "year")[, age := age_group(age)]
  people <- if (aggregate) people[, .(people = .N), by = .(area, sex, age)] else people[, people := 1L]
  people[, women := people * (sex == "female")][, women_15_49 := women * (age %between% c(15, 45))]
  records <- rbind(people, read_events(folder), fill = TRUE)
  setnafill(records, fill = 0, cols = setdiff(names(records), c("area", "sex")))
  if (aggregate) records <- records[, lapply(.SD, sum), by = .(area, sex, age)]
  for (series in SERIES) {
    increase <- records[[paste0("births_", series)]] - records[[paste0("deaths_", series)]]
    set(records, j = paste0("increase_", series), value = increase)
  }
  areas[, `:=`(psu = .I, stratum = as.integer(factor(stratum)))]
  records[areas, on = "area", `:=`(province = i.province, stratum = i.stratum, psu = i.psu, weight = i.weight)]
}

totals <- function(design, above) {
  found <- svytotal(reformulate(above), design)
  data.table(above, estimate = as.vector(coef(found)), se = as.vector(SE(found)))
}

ratios <- function(design, above, below) {
  found <- svyratio(reformulate(above), reformulate(below), design)
  data.table(above, below, estimate = as.vector(coef(found)), se = as.vector(SE(found)))
}

# Each domain is subset once for all its figures, where svyby would subset it for each.
in_domains <- function(design, by, figures) {
  rows <- as.data.table(design$variables[by])[, .(rows = list(.I)), by = by]
  rows[, figures(design[rows[[1]], ]), by = by]
}

estimate_province <- function(records) {
  births <- each_series("births")
  deaths <- each_series("deaths")
  # Totals of these scores have the linearised variance of the total fertility rate.
  records[, all_women := sum(women * weight), by = age]
  total_fertility <- sapply(SERIES, function(series) {
    records[, born := records[[paste0("births_", series)]]][, rate := sum(born * weight) / all_women, by = age]
    records[, (paste0("tfr_", series)) := nafill(5 * (born - rate * women) / all_women, fill = 0)]
    records[, sum(5 * born * weight / all_women, na.rm = TRUE)]
  })
  design <- svydesign(~psu, strata = ~stratum, weights = ~weight, data = as.data.frame(records), check.strata = FALSE)

  of_all_ages <- function(part) {
    infant_rates <- Map(\(above, below) ratios(part, above, below), each_series("infants"), births)
    rbindlist(c(list(totals(part, c(births, deaths, "people")), ratios(part, deaths, "people")), infant_rates), fill = TRUE)
  }
  rbind(
    of_all_ages(design),
    in_domains(design, "sex", of_all_ages),
    ratios(design, c(births, each_series("increase")), "people"),
    ratios(design, births, "women_15_49"),
    totals(design, each_series("tfr"))[, estimate := total_fertility],
    in_domains(design, c("sex", "age"), \(part) ratios(part, deaths, "people")),
    in_domains(design, "age", \(part) rbind(ratios(part, deaths, "people"), ratios(part, births, "women"))),
    fill = TRUE
  )
}

arguments <- commandArgs(trailingOnly = TRUE)
records <- read_records(arguments[1], aggregate = arguments[2] == "cells")
started <- proc.time()[["elapsed"]]
# Strata lie within provinces, so each is a design of its own. That is far quicker than domains of one design.
provinces <- lapply(split(records, by = "province"), estimate_province)
figures <- rbindlist(c(provinces, list(All = estimate_province(records))), idcol = "province")
cat(proc.time()[["elapsed"]] - started, "\n")
fwrite(figures, arguments[3])
