-- One row is an area in a round of a period. An area that keeps its code and province is one unit in all rounds,
-- so that revisiting it is not mistaken for a larger sample. Units that share their stratum and systems in every
-- round form a class, and are centred alike. A unit is reported under its latest domain.
-- @step
-- @by last_year
with units as (
    select
        first_year, last_year, year, area_id, province,
        min(area_id) over same_unit as unit_id,
        last_value(domain) over same_unit as domain,
        string_agg(concat_ws(' ', year, stratum_id, systems), ', ') over same_unit as history
    from round_areas_by_period
    window same_unit as (
        partition by first_year, last_year, province, area
        order by year rows between unbounded preceding and unbounded following
    )
)
select
    first_year, last_year, year, area_id, province, domain, unit_id,
    min(unit_id) over (partition by first_year, last_year, history) as class_id
from units
