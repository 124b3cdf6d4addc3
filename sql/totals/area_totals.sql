-- One row is an area's count and weighted total in one deck, by event type, sex, age, parity and residence.
-- The age is at death, of the mother, or of the person. Unknown ages are not yet spread. Empty cells have no row.
{{ config(view=true, by_round=true, key=["year", "deck", "area", "event", "sex", "age_from", "age_to", "parity_4_plus", "residence"]) }}
with labels as (
    select distinct
        period, cell_id,
        nullif(sex, 'unknown') as sex,
        band_from as age_from,
        nullif(band_to, {{ oldest_age }}) as age_to,
        case detail when 'parity 4+' then true when 'parity 1-3' then false end as parity_4_plus,
        case residence when 'unstated' then 'resident' else residence end as residence
    from {{ by_period("cells") }}
    where tally = 'cards'
)
select
    period as year, deck, province, domain, stratum, area, event, sex, age_from, age_to, parity_4_plus, residence,
    sum(sample_count) as sample_count,
    sum(total) as total,
    simulated
from {{ ref("area_cells") }}
join labels using (period, cell_id)
join {{ by_period("round_areas") }} using (period, province, area_id)
group by period, deck, province, domain, stratum, area, event, sex, age_from, age_to, parity_4_plus, residence, simulated
