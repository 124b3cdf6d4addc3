-- One row is a figure in a province or All, with its labels and its value before anything is withheld.
{{ config(key=["period", "figure_id", "province"]) }}
with summed as (
    select
        period, figure_id, province,
        min(estimate) as value,
        sum(sample_events) as sample_events,
        bool_or(is_optional and denominator is null and numerator > 0) as leaves_births_out
    from {{ ref("figure_terms") }}
    group by period, figure_id, province
)
select
    period, figure_id, province, first_year, last_year, series, basis, indicator, sex, age_group, age_from, age_to, unit,
    interval_scale, is_ratio, value, sample_events,
    case
        when value is null then 'The denominator is zero: nobody was counted in it.'
        when value = 0 and sample_events = 0 then 'No events in the sample, so no interval.'
        when leaves_births_out then 'Births to mothers under 15 or over 49 are left out: no such women were counted.'
    end as value_note,
    simulated
from summed
join {{ ref("figures") }} using (period, figure_id)
