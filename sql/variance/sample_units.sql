-- One row is an area in a round of a period. An area that keeps its code and province is one unit in all rounds,
-- so that revisiting it is not mistaken for a larger sample. Units that share their stratum and systems in every
-- round are peers: they stand for the same population, and so have the same expected total.
-- A unit is reported under its latest domain.
{{ config(key=["period", "year", "area_id"]) }}
with units as (
    select
        period, year, area_id, province, area,
        min(area_id) over same_unit as unit_id,
        last_value(domain) over same_unit as domain,
        string_agg(concat_ws(' ', year, stratum_id, systems), ', ') over same_unit as history
    from {{ by_period("round_areas") }}
    window same_unit as (partition by period, province, area order by year rows between unbounded preceding and unbounded following)
)
select period, year, area_id, province, domain, area, unit_id, min(unit_id) over (partition by period, history) as peers_id
from units
