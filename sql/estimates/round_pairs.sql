-- One row is the first or the last round of a span of two or more.
-- @step
select first_year, last_year, year from round_spans where year in (first_year, last_year)
