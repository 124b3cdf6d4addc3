-- One row is a total or crude rate of series CD under an assumed dependence between the systems.
-- `odds_ratio` compares the odds that the survey finds an event which the register has, and one which it has not.
-- It multiplies the events that both missed, so these figures are linear in it. 1 is independence.
{{ config(view=true, planned=true, key=["year", "province", "indicator", "sex", "odds_ratio"]) }}
select
    year,
    province,
    indicator,
    sex,
    standing.unit,
    odds_ratio,
    standing.estimate + (odds_ratio - 1) * (standing.estimate - found.estimate) as estimate,
    standing.estimate as independent_estimate,
    standing.note,
    standing.simulated
from {{ view("estimates") }} as standing
join (
    select period as year, province, series, basis, indicator, sex, age_group, estimate
    from {{ ref("figure_status", odds_ratio=0, series=["CD"]) }}
) as found using (year, province, series, basis, indicator, sex, age_group)
cross join (select cast(tried as double precision) as odds_ratio from (values (0.5), (1), (1.5), (2), (3)) as listed (tried)) as odds_ratios
where indicator in ('births', 'deaths', 'crude_birth_rate', 'crude_death_rate', 'natural_increase_rate')
