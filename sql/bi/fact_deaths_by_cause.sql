-- One row is a province, cause of death and sex in a round, with its estimated de facto deaths.
-- As in `fact_counts`, any column may be summed over any rows. A round that records no cause has no rows.
{{ config(view=true, stored=true, key=["year", "province", "cause", "sex"]) }}
select
    year,
    province,
    category as cause,
    sex,
    sum(amount) filter (where series = 'LR') as lr_deaths,
    sum(amount) filter (where series = 'CS') as cs_deaths,
    sum(amount) filter (where series = 'CD') as cd_deaths,
    concat('cause=', category) as category_key,
    simulated
from {{ ref("category_counts") }}
where breakdown = 'cause' and indicator = 'deaths'
group by year, province, category, sex, simulated
