-- One row is a series' de facto events, or the people, of one sex in a province and a category of `type` or `cause`.
-- No row is a total: what the sexes leave over is `unknown`. A round has a measure only if every category has it.
-- There are no age groups, because unknown ages are spread over a province, and so need not add up within a category.
{{ config(key=["year", "breakdown", "category", "province", "sex", "series", "indicator"]) }}
with published as (
    select
        year, breakdown, category, province, sex, series, indicator, estimate, simulated,
        bool_and(estimate is not null or sex <> 'both') over (partition by year, breakdown, series, indicator) as is_whole,
        coalesce(sum(estimate) filter (where sex <> 'both') over same_total, 0) as of_known_sex
    from {{ view("estimates_by") }}
    where breakdown in ('type', 'cause') and unit in ('events', 'persons')
        and age_group = 'all' and basis = 'de facto' and province <> 'All'
    window same_total as (partition by year, breakdown, category, province, series, indicator)
)
select
    year, breakdown, category, province, series, indicator, simulated,
    case sex when 'both' then 'unknown' else sex end as sex,
    case sex when 'both' then estimate - of_known_sex else estimate end as amount
from published
where is_whole and estimate is not null and (sex <> 'both' or estimate - of_known_sex > 1e-10 * estimate)
