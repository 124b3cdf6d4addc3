-- One row is a figure of `estimates` with the standard error of Yusuf's paragraph 24: the sum over domains of
-- M (M - m) s^2 / m, from raw counts, with M the domain's population over 5,000. A CD count is the area's K.
-- It suits only designs whose areas hold about 5,000 people. Use `estimates` for publication.
{{ config(view=true, by_round=true, key=["year", "province", "series", "basis", "indicator", "sex", "age_group"]) }}
with figure_decks as (
    select
        period, figure_id,
        coalesce(min(nullif(deck, 'PC')), 'PC') as deck,
        bool_or(deck = 'PC') and bool_or(deck in ('LR', 'AN')) as paired
    from {{ ref("figure_sources") }}
    group by period, figure_id
),
-- These two are materialized, or else the planner joins counts to figures on `paired` alone.
gradients as materialized (
    select period, year, province_id, cell_id, figure_id, paired,
        weight * province_gradient as province_gradient, weight * national_gradient as national_gradient
    from {{ ref("figure_gradients") }}
    join {{ ref("total_cells") }} using (period, province, total_id)
    join figure_decks using (period, figure_id)
),
raw_counts as materialized (
    select
        period, year, province_id, domain_id, cell_id, paired, paper_units.unit_id,
        case deck when 'AN' then total / base_factor else sample_count end / unit_areas as raw_count
    from {{ ref("area_cells") }}
    -- Every area is found. The join is a left one to keep the planner to the order written.
    left join {{ ref("paper_units") }} as paper_units using (year, deck, domain_id, area_id)
),
by_unit as (
    select
        period, figure_id, domain_id, national, unit_id,
        sum(raw_count * case when national then national_gradient else province_gradient end) as linearized,
        sum(abs(raw_count * case when national then national_gradient else province_gradient end)) as size
    from raw_counts
    join gradients using (period, year, province_id, cell_id, paired)
    {{ for_province_and_all() }}
    group by period, figure_id, domain_id, national, unit_id
),
by_domain as (
    select
        period, figure_id, domain_id, national,
        count(*) as units_with_counts, avg(linearized) as mean, var_pop(linearized) as spread, max(size) as size
    from by_unit
    group by period, figure_id, domain_id, national
),
unit_counts as (
    select period, domain_id, deck, paired, count(distinct unit_id) as units
    from {{ by_period("paper_units") }}
    group by period, domain_id, deck, paired
),
frames as (
    select
        period, province, domain_id,
        min(domain_population) / 5000 as clusters,
        avg(area_population) between 3000 and 7000 as suits_formula
    from {{ by_period("round_areas") }}
    group by period, province, domain_id
),
domain_terms as (
    select
        period, figure_id, {{ reported_province() }} as province, suits_formula, clusters, units, size,
        case
            when clusters is null or clusters < units then 'The formula needs stratum populations of over 5,000 an area.'
            when paired and units is distinct from survey_units then 'Register-only and survey-only areas do not pair off.'
        end as obstacle,
        -- The squares about the domain's mean: of the units that have counts, and of the others, which are at zero.
        units_with_counts * (spread + mean * mean * greatest(units - units_with_counts, 0) / units) as squares
    from figure_decks
    join unit_counts using (period, deck, paired)
    join frames using (period, domain_id)
    left join (select period, domain_id, paired, units as survey_units from unit_counts where deck = 'PC') as survey
        using (period, domain_id, paired)
    {{ for_province_and_all() }}
    left join by_domain using (period, figure_id, domain_id, national)
),
errors as (
    select
        period, figure_id, province,
        case when min(obstacle) is null then sqrt(coalesce(
            -- Where areas do not differ, only rounding error is left.
            sum(clusters * (clusters - units) / units * squares / nullif(units - 1, 0)) filter (where squares > 1e-22 * size * size), 0
        )) end as paper_se,
        coalesce(min(obstacle), case when not coalesce(bool_and(suits_formula), false)
            then 'The formula assumes areas of about 5,000 people, which these are not.'
        end) as paper_note
    from domain_terms
    group by period, figure_id, province
)
select
    period as year, province, series, basis, indicator, sex, age_group, unit, estimate,
    case when has_se then paper_se end as se,
    case when has_se then paper_se / nullif(abs(estimate), 0) end as cv,
    nullif(concat_ws(' ', status_note, case when has_se then paper_note end), '') as note,
    simulated
from {{ ref("figure_status") }}
left join errors using (period, figure_id, province)
