-- One row is a province, sex and age group in a round, with its estimated de facto events and people.
-- No row is a total and each series has its own columns, so any column may be summed over any rows.
-- What has no sex or age is under `unknown`, where stillbirths always are by age. A column is empty for a round unless
-- every province has it.
{{ config(view=true, stored=true, key=["year", "province", "sex", "age_group"]) }}
with published as (
    select
        year, province, sex, age_group, estimate, simulated,
        concat(series, ' ', replace(indicator, '_by_age', '')) as measure
    from {{ view("estimates") }}
    where unit in ('events', 'persons') and basis = 'de facto' and province <> 'All'
),
judged as (
    select
        published.*,
        bool_and(estimate is not null or sex <> 'both' or age_group <> 'all') over (partition by year, measure) as is_whole,
        count(estimate) filter (where sex <> 'both' and age_group = 'all') over same_measure as sexes_in_all,
        count(estimate) filter (where sex <> 'both') over same_age as sexes_at_age,
        max(estimate) filter (where sex = 'both' and age_group = 'all') over same_measure as grand_total,
        coalesce(sum(estimate) filter (where sex <> 'both') over same_age, 0) as of_known_sex,
        coalesce(sum(estimate) filter (where age_group <> 'all') over same_sex, 0) as of_known_age
    from published
    window
        same_measure as (partition by year, province, measure),
        same_age as (partition by year, province, measure, age_group),
        same_sex as (partition by year, province, measure, sex)
),
-- Each total keeps only what its parts leave over.
parts as (
    select
        judged.*,
        case
            when sex <> 'both' and age_group <> 'all' then estimate
            when sex <> 'both' then estimate - of_known_age
            when age_group <> 'all' and sexes_at_age = sexes_in_all then estimate - of_known_sex
        end as part
    from judged
),
leaves as (
    select
        parts.*,
        case when sex = 'both' and age_group = 'all'
            then estimate - coalesce(sum(part) over (partition by year, province, measure), 0)
            else part
        end as amount
    from parts
),
kept as (
    select
        year, province, measure, simulated, amount,
        case sex when 'both' then 'unknown' else sex end as sex,
        case age_group when 'all' then 'unknown' else age_group end as age_group
    from leaves
    where is_whole and (amount > 1e-10 * grand_total or (amount = 0 and sex <> 'both' and age_group <> 'all'))
)
select
    year,
    province,
    sex,
    age_group,
    sum(amount) filter (where measure = 'LR births') as lr_births,
    sum(amount) filter (where measure = 'CS births') as cs_births,
    sum(amount) filter (where measure = 'CD births') as cd_births,
    sum(amount) filter (where measure = 'LR deaths') as lr_deaths,
    sum(amount) filter (where measure = 'CS deaths') as cs_deaths,
    sum(amount) filter (where measure = 'CD deaths') as cd_deaths,
    sum(amount) filter (where measure = 'CS population') as population,
    simulated,
    sum(amount) filter (where measure = 'LR stillbirths') as lr_stillbirths,
    sum(amount) filter (where measure = 'CS stillbirths') as cs_stillbirths,
    sum(amount) filter (where measure = 'CD stillbirths') as cd_stillbirths
from kept
group by year, province, sex, age_group, simulated
