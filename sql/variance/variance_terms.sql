-- One row is a domain's part of a figure's variance, for its own province's figure and for All's.
-- In a deck, an area deviates by scale * (z - a * mean(z / a)). A figure combines these by its derivatives, over
-- cells, decks and years, into w - c: w from the area's own totals, and c from its class's centre.
-- The sum of (w - c)^2 is taken about the mean of w, which loses no digits; an area with no rows adds c^2.
-- @step
with centres as (
    select first_year, last_year, year, domain_id, deck, class_id,
        deviation_scale * stands_for / domain_areas as centring
    from period_areas
    join deck_areas_by_period using (first_year, last_year, year, area_id)
    where unit_id = class_id
),
pieces as (
    select first_year, last_year, year, province_id, cell_id, class_id, unit_id, deviation_scale * total as piece
    from area_cells_by_period
    join period_areas using (first_year, last_year, year, area_id)
    union all
    -- A class's centre goes through the same sums, as a unit of its own.
    select first_year, last_year, year, province_id, cell_id, class_id, -1, centring * summed_rates
    from domain_cells_by_period
    join centres using (first_year, last_year, year, domain_id, deck)
    -- In this order, the sums of the next step stay in the processor's cache.
    order by class_id, unit_id
),
by_unit as (
    select
        first_year, last_year, figure_id, class_id, unit_id,
        sum(piece * own_gradient) as own,
        sum(piece * all_gradient) as whole
    from pieces
    join figure_gradients using (first_year, last_year, year, province_id, cell_id)
    group by first_year, last_year, figure_id, class_id, unit_id
),
by_class as (
    select
        first_year, last_year, figure_id, class_id,
        count(*) filter (where unit_id <> -1) as present,
        sum(case when unit_id = -1 then own else 0 end) as own_centre,
        coalesce(avg(case when unit_id <> -1 then own end), 0) as own_mean,
        coalesce(var_pop(case when unit_id <> -1 then own end), 0) as own_spread,
        sum(case when unit_id = -1 then whole else 0 end) as all_centre,
        coalesce(avg(case when unit_id <> -1 then whole end), 0) as all_mean,
        coalesce(var_pop(case when unit_id <> -1 then whole end), 0) as all_spread
    from by_unit
    group by first_year, last_year, figure_id, class_id
),
classes as (
    select first_year, last_year, class_id, province, domain, count(distinct unit_id) as units
    from period_areas
    group by first_year, last_year, class_id, province, domain
),
by_domain as (
    select
        first_year, last_year, figure_id, province, domain,
        sum(present * (own_spread + (own_mean - own_centre) * (own_mean - own_centre))
            + (units - present) * own_centre * own_centre) as own_variance,
        sum(present * (all_spread + (all_mean - all_centre) * (all_mean - all_centre))
            + (units - present) * all_centre * all_centre) as all_variance,
        sum(present * (own_spread + own_mean * own_mean)) as own_squares,
        sum(present * (all_spread + all_mean * all_mean)) as all_squares
    from by_class
    join classes using (first_year, last_year, class_id)
    group by first_year, last_year, figure_id, province, domain
)
select
    first_year,
    last_year,
    figure_id,
    case when whole then 'All' else province end as province,
    province as domain_province,
    domain,
    -- Where areas do not differ, only rounding error is left.
    case
        when whole and all_variance > 1e-22 * all_squares then all_variance
        when not whole and own_variance > 1e-22 * own_squares then own_variance
        else 0
    end as variance
from by_domain
cross join (values (false), (true)) as scopes (whole)
