-- One row is a figure of `estimates` with the standard error of Yusuf's paragraph 24: the sum over domains of
-- M (M - m) s^2 / m, from raw counts, with M the domain's population over 5,000. A CD count is the area's K.
-- It suits only designs whose areas hold about 5,000 people. Use `estimates` for publication.
-- @inline
with figure_decks as (
    select
        first_year, last_year, figure_id,
        coalesce(min(nullif(deck, 'PC')), 'PC') as deck,
        bool_or(deck = 'PC') and bool_or(deck in ('LR', 'AN')) as paired
    from figure_sources
    group by first_year, last_year, figure_id
),
-- Materialized, lest the planner join counts to figures on `paired` alone.
gradients as materialized (
    select first_year, last_year, year, province_id, cell_id, figure_id, paired, own_gradient, all_gradient
    from figure_gradients
    join figure_decks using (first_year, last_year, figure_id)
),
raw_counts as materialized (
    select
        first_year, last_year, year, province_id, domain_id, cell_id, paired, unit_id,
        case deck when 'AN' then total / base_factor else sample_count end / unit_areas as raw_count
    from area_cells_by_period
    join paper_units using (year, deck, domain_id, area_id)
),
by_unit as (
    select
        first_year, last_year, figure_id, domain_id, whole, unit_id,
        sum(raw_count * case when whole then all_gradient else own_gradient end) as y
    from raw_counts
    join gradients using (first_year, last_year, year, province_id, cell_id, paired)
    cross join (values (false), (true)) as scopes (whole)
    group by first_year, last_year, figure_id, domain_id, whole, unit_id
),
by_domain as (
    select first_year, last_year, figure_id, domain_id, whole, sum(y) as y_sum, sum(y * y) as y_squares
    from by_unit
    group by first_year, last_year, figure_id, domain_id, whole
),
unit_counts as (
    select first_year, last_year, domain_id, deck, paired, count(distinct unit_id) as m
    from paper_units_by_period
    group by first_year, last_year, domain_id, deck, paired
),
frames as (
    select
        first_year, last_year, province, domain_id,
        min(domain_population) / 5000 as clusters,
        avg(area_population) between 3000 and 7000 as suits_formula
    from round_areas_by_period
    group by first_year, last_year, province, domain_id
),
domain_terms as (
    select
        first_year, last_year, figure_id,
        case when whole then 'All' else province end as province,
        suits_formula,
        case
            when clusters is null or clusters < m then 'The formula needs stratum populations of over 5,000 an area.'
            when paired and m is distinct from survey_units then 'Register-only and survey-only areas do not pair off.'
        end as obstacle,
        clusters * (clusters - m) / m * greatest(y_squares - y_sum * y_sum / m, 0) / nullif(m - 1, 0) as variance
    from figure_decks
    join unit_counts using (first_year, last_year, deck, paired)
    join frames using (first_year, last_year, domain_id)
    left join (
        select first_year, last_year, domain_id, paired, m as survey_units from unit_counts where deck = 'PC'
    ) as survey using (first_year, last_year, domain_id, paired)
    cross join (values (false), (true)) as scopes (whole)
    left join by_domain using (first_year, last_year, figure_id, domain_id, whole)
),
errors as (
    select
        first_year, last_year, figure_id, province,
        case when min(obstacle) is null then sqrt(coalesce(sum(variance), 0)) end as paper_se,
        coalesce(min(obstacle), case when not coalesce(bool_and(suits_formula), false)
            then 'The formula assumes areas of about 5,000 people, which these are not.'
        end) as paper_note
    from domain_terms
    group by first_year, last_year, figure_id, province
)
select
    last_year as year,
    province,
    series,
    basis,
    indicator,
    sex,
    age_group,
    unit,
    estimate,
    case when has_se then paper_se end as se,
    case when has_se then paper_se / nullif(abs(estimate), 0) end as cv,
    nullif(concat_ws(' ', note, case when has_se then paper_note end), '') as note,
    simulated
from figure_status
join figures using (first_year, last_year, figure_id)
join indicators using (indicator)
left join errors using (first_year, last_year, figure_id, province)
