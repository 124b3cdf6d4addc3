-- One row is Petersen's or Chapman's estimate of the events in a dual area or, where `area` is empty, in all those of
-- a province taken as one. It is unweighted, and its error is that of capture alone, so it needs no sample design.
-- The 95% interval is log-normal in the events that both systems missed, so it never falls below those found.
{{ config(view=true, planned=true, key=["year", "province", "area", "event", "estimator"]) }}
with chosen as (
    select
        counts.*,
        method,
        lr_events + cs_events - common_events as found,
        case when both_systems_recorded and not never_matched and (matched > 0 or method = 'chapman')
            then case method when 'petersen' then {{ petersen() }} else {{ chapman() }} end
        end as estimate,
        case method when 'petersen' then {{ petersen_se() }} else {{ chapman_se() }} end as capture_se
    from {{ ref("pooled_capture_counts") }} as counts
    cross join (values ('petersen'), ('chapman')) as methods (method)
),
spread as (
    select
        chosen.*,
        case when estimate is not null then greatest(estimate - found, 0) end as missed,
        case when estimate - found > 1e-9
            then exp(1.959963984540054 * sqrt(ln(1 + power(capture_se / (estimate - found), 2))))
        end as ratio
    from chosen
)
select
    year,
    province,
    area,
    event,
    method as estimator,
    lr_events,
    cs_events,
    common_events,
    estimate,
    case when estimate is not null then capture_se end as se,
    found + missed / ratio as ci_low,
    found + missed * ratio as ci_high,
    case
        when never_matched then 'The cards were never matched: run `pgedb match`.'
        when not both_systems_recorded then 'Only one system recorded this event type in the round.'
        when found = 0 then 'No events.'
        when estimate is null then 'No matches, so Petersen''s form is undefined.'
        when ratio is null then 'One system found every event that the other did, so there is no interval.'
        when common_events < 7 then 'Fewer than 7 matches: the estimate is biased and its interval is rough.'
    end as note,
    simulated
from spread
