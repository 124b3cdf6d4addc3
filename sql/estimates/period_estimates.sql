-- One row is a figure of a period, with its labels, standard error, interval and note.
-- @step
select
    first_year,
    last_year,
    province,
    series,
    basis,
    indicator,
    sex,
    age_group,
    case when unit = 'persons' and first_year < last_year then 'person-years' else unit end as unit,
    estimate,
    se,
    cv,
    df,
    ci_low,
    ci_high,
    sample_events,
    note,
    age_from,
    age_to,
    simulated
from figure_intervals
join figures using (first_year, last_year, figure_id)
join indicators using (indicator)
