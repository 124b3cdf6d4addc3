-- One row is an event type in an area with one system, with the ratio Z that raises its cards: that of the dual
-- areas of the same province and type or, if there are none, of the province (Yusuf, paragraph 18).
{{ config(key=["year", "area_id", "event"]) }}
with offered as (
    select
        year, area_id, event, ratio_id, ratio, donors,
        row_number() over (partition by year, area_id, event order by by_type desc) as preference
    from {{ ref("round_areas") }}
    join (
        select distinct year, province, single_system as systems, event, by_type, donor_type, ratio_id, ratio, donors
        from {{ ref("ratio_donors") }}
    ) as ratios using (year, province, systems)
    where not by_type or donor_type = coalesce(area_type, '')
)
select year, area_id, event, ratio_id, ratio, donors
from offered
where preference = 1
