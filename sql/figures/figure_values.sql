-- One row is a figure in a province or All, before anything is withheld.
-- @step
select
    first_year,
    last_year,
    figure_id,
    province,
    min(interval_scale) as interval_scale,
    min(estimate) as estimate,
    sum(sample_events) as sample_events,
    case
        when min(estimate) is null then 'The denominator is zero: nobody was counted in it.'
        when min(estimate) = 0 and sum(sample_events) = 0 then 'No events in the sample, so no interval.'
        when bool_or(drops_births) then 'Births to mothers under 15 or over 49 are left out: no such women were counted.'
    end as value_note
from figure_terms
group by first_year, last_year, figure_id, province
