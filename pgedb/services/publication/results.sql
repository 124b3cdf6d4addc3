-- name: indicators_estimated
select distinct indicator
from (from estimates union all by name from fact_mortality)
where year = ? and estimate is not null

-- name: changes_of_figures_shown
-- A change is computed from the cards, so it is kept only if the suppressed `estimates` shows both its figures.
create table changes as
select found_changes.*
from found_changes
join estimates using (province, series, basis, indicator, sex, age_group)
where year in (first_year, last_year)
group by all
having count(estimates.estimate) = 2

-- name: columns_broken_down
select column_name from breakdowns join breakdown_columns on contains(lower(breakdown), column_name)
