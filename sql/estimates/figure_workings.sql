-- One row is an area's part in a figure, as `pgedb explain` prints it: its weighted numerator and denominator,
-- and its deviation. A sum of rates has those totals in a further row for each age group, and not in the area's own.
{{ config(key=["period", "figure_id", "province", "unit_id", "term"]) }}
with terms as (
    select period, figure_id, province, term, count(*) over (partition by period, figure_id, province) as term_count
    from {{ ref("figure_terms") }}
),
rows_wanted as (
    select period, figure_id, province, term, term_count = 1 as has_deviation from terms
    union all
    select distinct period, figure_id, province, cast(null as integer), true from terms where term_count > 1
)
select
    period, figure_id, province, unit_id, term, area_province, domain, area,
    case when has_deviation then age_group else {{ age_label("term", "term + 4") }} end as age_group,
    case when term is not null and estimate is not null then coalesce(numerator, 0) end as numerator,
    case when term is not null and estimate is not null and is_ratio then coalesce(denominator, 0) end as denominator,
    case when has_deviation and has_se then deviation end as deviation,
    simulated
from rows_wanted
join {{ ref("figure_status") }} using (period, figure_id, province)
join {{ ref("area_deviations") }} using (period, figure_id, province)
left join {{ ref("area_terms") }} using (period, figure_id, province, unit_id, term)
