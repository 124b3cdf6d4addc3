-- One row is a figure of series CD, beside what it would be with the doubtful pairs all accepted and all rejected.
{{ config(view=true, key=["year", "province", "indicator", "sex", "age_group"]) }}
with cases as (
    select 'standing' as doubtful, estimates.* from {{ view("estimates") }} where series = 'CD'
    union all
    select 'accepted', accepted.* from {{ view("estimates_doubtful_accepted") }} as accepted
    union all
    select 'rejected', rejected.* from {{ view("estimates_doubtful_rejected") }} as rejected
)
select
    year,
    province,
    indicator,
    sex,
    age_group,
    unit,
    max(estimate) filter (where doubtful = 'standing') as estimate,
    max(se) filter (where doubtful = 'standing') as se,
    max(estimate) filter (where doubtful = 'accepted') as doubtful_accepted,
    max(estimate) filter (where doubtful = 'rejected') as doubtful_rejected,
    max(note) filter (where doubtful = 'standing') as note,
    simulated
from cases
group by year, province, indicator, sex, age_group, unit, simulated
having bool_or(doubtful = 'standing')
