-- One row is a term X / Y of a figure in a province or All, with the figure's estimate and its derivatives by X and Y.
-- A figure is its multiplier times the sum of its terms; a total has Y = 1. Annual growth is a root of that sum.
-- @step
-- @by last_year
with totals as (
    select
        first_year, last_year, figure_id, term,
        case when whole then 'All' else province end as province,
        sum(sign * weight * total) as x,
        sum(weight * total) filter (where sign = 0) as y,
        sum(sample_count) filter (where sign <> 0) as sample_events
    from figure_cells
    cross join (values (false), (true)) as scopes (whole)
    group by first_year, last_year, figure_id, term, case when whole then 'All' else province end
),
wanted as (
    select distinct first_year, last_year, figure_id, term, multiplier, interval_scale, is_ratio, is_optional,
        case when indicator = 'population_growth_rate' then last_year - first_year end as growth_years
    from figure_parts
),
terms as (
    select
        first_year, last_year, figure_id, term, province, multiplier, interval_scale, is_optional, growth_years,
        coalesce(x, 0) as x,
        case when is_ratio then nullif(y, 0) else 1 end as y,
        coalesce(sample_events, 0) as sample_events
    from wanted
    join reported_provinces using (first_year, last_year)
    left join totals using (first_year, last_year, figure_id, term, province)
),
summed as (
    select
        terms.*,
        case when bool_and(y is not null or is_optional) over same_figure then sum(x / y) over same_figure end as sum_of_terms
    from terms
    window same_figure as (partition by first_year, last_year, figure_id, province)
),
rooted as (
    select
        summed.*,
        power(nullif(sum_of_terms, 0), cast(1 as double precision) / growth_years) as yearly_ratio
    from summed
),
sloped as (
    select
        rooted.*,
        multiplier * case when growth_years is null then sum_of_terms else yearly_ratio - 1 end as estimate,
        multiplier * coalesce(yearly_ratio / (growth_years * sum_of_terms), 1) as slope
    from rooted
)
select
    first_year, last_year, figure_id, term, province, interval_scale, estimate, sample_events,
    is_optional and y is null and x > 0 as drops_births,
    slope / y as by_x,
    -slope * x / (y * y) as by_y
from sloped
