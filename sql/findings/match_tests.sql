-- One row is a test of the share of the smaller system's cards that are matched, in a round, a province or an area.
-- Lost links look like events that both systems missed, and raise the CD figures. The last test is of
-- whether `pgedb match` warned about its own links.
{{ config(key=finding_key) }}
with places as (
    select
        year, case when by_event then event end as event, {{ place_at_depth(["province_id", "area_id"]) }},
        cast(sum(matched) as double precision) as matched,
        cast(sum(matched + least(lr_only, cs_only)) as double precision) as smaller
    from {{ ref("card_counts") }}
    join {{ ref("round_areas") }} as areas using (year, area_id)
    {{ for_each_depth(["province_id", "area_id"]) }}
    cross join (values (false), (true)) as events (by_event)
    where (by_event or depth < 2) and areas.systems = 'LR+CS' and not round_unmatched and matched + least(lr_only, cs_only) > 0
    group by 1, 2, 3, 4
),
compared as (
    select
        *,
        matched / smaller as rate,
        (max(matched) over same_round - matched) / nullif(max(smaller) over same_round - smaller, 0) as rate_elsewhere,
        smaller / max(smaller) over (partition by year, event, province_id) as share,
        -- If some province is surely sound, the fault is not the whole round's.
        max(matched / smaller - 1 / sqrt(smaller)) filter (where area_id is null) over same_round as best_province,
        count(area_id) over same_round as areas
    from places
    window same_round as (partition by year, event)
),
limits as (
    select
        *,
        case when area_id is not null then 0.6 * rate_elsewhere when province_id is not null or best_province < 0.5 then 0.5 else 0 end as lowest,
        greatest(0.9 * rate_elsewhere, case when area_id is null then 0.6 else 0.01 end) as usual
    from compared
)
{% set evidence = share_evidence("rate", "usual", "smaller") %}
select {{ test(
    "'low_match_rate'",
    "rate < lowest and "
        ~ evidence ~ " > " ~ evidence_needed("case when area_id is null then 1 else areas / 2.0 end"),
    effect="case when matched = 0 and area_id is null and smaller > " ~ 2 * certainty ~ " then 'no estimate' else 'remark' end",
    area_id="area_id", deck="'AN'", count="matched", denominator="smaller",
    share="share * (usual / greatest(rate, 0.01) - 1)",
) }}
from limits

union all
select {{ test("'doubtful_matching'", "doubt is not null", province_id="null", deck="'AN'", detail="coalesce(doubt, '')") }}
from {{ source("match_fits") }}
where replaced_by is null and {{ in_chosen_years("year") }}
