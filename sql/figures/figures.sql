-- One row is a figure that a period supports, with its labels.
-- @step
select distinct
    first_year,
    last_year,
    figure_id,
    series,
    basis,
    indicator,
    figure_sex as sex,
    case
        when figure_age_from < 0 then 'all'
        when figure_age_to = 999 then concat(figure_age_from, '+')
        when figure_age_to = figure_age_from then cast(figure_age_from as text)
        else concat(figure_age_from, '-', figure_age_to)
    end as age_group,
    nullif(figure_age_from, -1) as age_from,
    nullif(nullif(figure_age_to, -1), 999) as age_to
from figure_parts
