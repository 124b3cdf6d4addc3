-- One row is a headline figure under one of the checks on trust. `part` and `place` give the order.
-- `ratio` compares it with the published figure or, for groups, with K fitted to all events at once.
-- @step
with matching as (
    select
        matching_sensitivity.*,
        place,
        variant,
        case place when 1 then estimate when 2 then doubtful_accepted else doubtful_rejected end as varied
    from matching_sensitivity
    cross join (values (1, 'published'), (2, 'doubtful accepted'), (3, 'doubtful rejected')) as cases (place, variant)
    where sex = 'both' and indicator in ('births', 'deaths', 'crude_birth_rate', 'crude_death_rate')
)
select
    year, province, 'matching' as topic, indicator as figure, variant,
    varied as estimate,
    case when place = 1 then se end as se,
    cast(null as double precision) as ci_low,
    cast(null as double precision) as ci_high,
    varied / nullif(estimate, 0) as ratio,
    case when place = 1 or varied is null then note end as note,
    simulated, 1 as part, cast(place as double precision) as place
from matching

union all
select
    year, province, 'dependence', indicator,
    concat('odds ratio ', regexp_replace(cast(odds_ratio as text), '[.]0$', '')),
    estimate, null, null, null, estimate / nullif(independent_estimate, 0),
    case when estimate is null then note end, simulated, 2, odds_ratio
from dependence_sensitivity
where sex = 'both' and indicator in ('births', 'deaths', 'crude_birth_rate', 'crude_death_rate')

union all
select
    year, province, 'capture', concat('sample_', event, 's'), estimator,
    estimate, se, ci_low, ci_high, null, note, simulated, 3, case estimator when 'petersen' then 1 else 2 end
from capture_intervals
where area is null

union all
select
    year, province, 'groups', concat('sample_', event, 's'),
    case grouped_by when 'none' then 'ungrouped' else concat('sum by ', grouped_by) end,
    estimate, se, null, null, ratio, note, simulated, 4,
    case grouped_by when 'none' then 0 when 'sex' then 2 when 'age' then 1000 else 1001 end
from capture_heterogeneity

union all
select
    year, province, 'groups', concat('sample_', event, 's'),
    case
        when grouped_by = 'sex' then concat('sex ', sex)
        else concat(case event when 'birth' then 'mother aged ' else 'aged ' end, age_group)
    end,
    estimate, se, null, null, null, note, simulated, 4,
    case grouped_by when 'sex' then 1 else 3 + coalesce(age_from, 900) end
from capture_groups
where grouped_by in ('sex', 'age')
