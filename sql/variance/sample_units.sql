-- One row is an area in a round of a period. An area that keeps its code and province is one unit in all rounds,
-- so that revisiting it is not mistaken for a larger sample. Units that share their stratum and systems in every
-- round are peers: they stand for the same population, and so have the same expected total.
-- `is_whole_domain` marks peers that have a domain to themselves in every round. A unit is reported under its latest domain.
{{ config(key=["period", "year", "area_id"]) }}
with units as (
    select
        period, year, area_id, province, area, domain_id,
        min(area_id) over same_unit as unit_id,
        last_value(domain) over same_unit as domain,
        string_agg(concat_ws(' ', year, stratum_id, systems), ', ') over same_unit as history
    from {{ by_period("round_areas") }}
    window same_unit as (partition by period, province, area order by year rows between unbounded preceding and unbounded following)
),
in_domain as (
    select *, min(history) over same_domain = max(history) over same_domain as has_only_peers
    from units
    window same_domain as (partition by period, province, year, domain_id)
)
select
    period, year, area_id, province, domain, area, unit_id,
    min(unit_id) over same_peers as peers_id,
    bool_and(has_only_peers) over same_peers as is_whole_domain
from in_domain
window same_peers as (partition by period, province, history)
