-- One row is a province's weighted people or deaths at one age as it was reported, before ages are grouped.
-- `age_to` is NULL for an open group. `squared_weights` gives the effective size of the sample.
-- @step
with weighted as (
    select counts.*, province, coalesce(case when early then factor_before_extension end, factor) as weight
    from area_counts as counts
    join raising_factors as factors
        on factors.year = counts.year and factors.deck = counts.deck and factors.area_id = counts.area_id
        and factors.event = counts.event
    where counts.event <> 'birth' and age_from >= 0
)
select
    year,
    province,
    case deck when 'PC' then 'CS' when 'AN' then 'CD' else deck end as series,
    event,
    sex,
    coalesce(residence, 'resident') as residence,
    age_from,
    nullif(age_to, 999) as age_to,
    sum(sample_count * weight) as total,
    sum(sample_count * weight * weight) as squared_weights
from weighted
where weight is not null
group by year, province, deck, event, sex, coalesce(residence, 'resident'), age_from, age_to
