-- One row is a province's weighted people or deaths at one age as it was reported, before ages are grouped.
-- `age_to` is NULL for an open group. `squared_weights` gives the effective size of the sample.
{{ config(key=["year", "province", "series", "event", "sex", "residence", "age_from", "age_to"]) }}
with weighted as (
    select
        year, province, series, event,
        nullif(sex, 'unknown') as sex,
        case residence when 'unstated' then 'resident' else residence end as residence,
        age_from,
        nullif(age_to, {{ oldest_age }}) as age_to,
        sample_count,
        total / sample_count as weight
    from {{ ref("area_counts") }}
    join {{ deck_kinds() }} using (deck)
    where event in ('death', 'population') and tally = 'cards' and age_from is not null
)
select
    year, province, series, event, sex, residence, age_from, age_to,
    sum(sample_count * weight) as total,
    sum(sample_count * weight * weight) as squared_weights
from weighted
where weight is not null
group by year, province, series, event, sex, residence, age_from, age_to
