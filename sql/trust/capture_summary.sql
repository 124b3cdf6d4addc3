-- One row is an unweighted estimate of the events in a province's dual areas, as `pgedb trust` prints it.
-- `place` gives the order within a topic and figure.
{{ config(key=["year", "province", "topic", "figure", "variant"]) }}
select
    year, province, 'capture' as topic, concat('sample_', event, 's') as figure, estimator as variant,
    estimate, se, ci_low, ci_high, cast(null as double precision) as ratio, note, simulated,
    case estimator when 'petersen' then 1 else 2 end as place
from {{ view("capture_intervals") }}
where area is null

union all
select
    year, province, 'groups', concat('sample_', event, 's'),
    case grouped_by when 'none' then 'ungrouped' else concat('sum by ', grouped_by) end,
    estimate, se, null, null, ratio, note, simulated,
    case grouped_by when 'none' then 0 when 'sex' then 2 when 'age' then 1000 else 1001 end
from {{ view("capture_heterogeneity") }}

union all
select
    year, province, 'groups', concat('sample_', event, 's'),
    case
        when grouped_by = 'sex' then concat('sex ', sex)
        else concat(case event when 'birth' then 'mother aged ' else 'aged ' end, age_group)
    end,
    estimate, se, null, null, null, note, simulated,
    case grouped_by when 'sex' then 1 else 3 + coalesce(age_from, 900) end
from {{ view("capture_groups") }}
where grouped_by in ('sex', 'age')
