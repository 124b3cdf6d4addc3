-- One row is a total or crude rate of series CD under an assumed dependence between the systems.
-- `odds_ratio` compares the odds that the survey finds an event which the register has, and one which it has not.
-- It multiplies the events that both missed, so these figures are linear in it. 1 is the published estimate.
select
    year,
    province,
    indicator,
    sex,
    published.unit,
    odds_ratio,
    published.estimate + (odds_ratio - 1) * (published.estimate - found.estimate) as estimate,
    published.estimate as independent_estimate,
    published.note,
    published.simulated
from estimates as published
join estimates_none_missed as found using (year, province, series, basis, indicator, sex, age_group)
cross join odds_ratios
where indicator in ('births', 'deaths', 'crude_birth_rate', 'crude_death_rate', 'natural_increase_rate')
