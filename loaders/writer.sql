-- The rows that a load writes. Each query is named after its table.
-- {columns} stands for the input columns that the catalogue stores in that table as they were read.
-- `last_ids` holds the highest keys in use. An area of a new design has a negative id until it is written.

-- name: provinces
select distinct province_id + province_number as province_id, design_id + 1 as design_id, province
from new_strata, last_ids
order by 1;

-- name: domains
select distinct domain_id + domain_number as domain_id, province_id + province_number as province_id, domain
from new_strata, last_ids
order by 1;

-- name: strata
select stratum_id + number as stratum_id, domain_id + domain_number as domain_id, new_strata.stratum, {columns}
from new_strata
left join staged_strata using (part, row)
cross join last_ids
order by 1;

-- name: sample_areas
select area_id + number as area_id, stratum_id + stratum_number as stratum_id, new_areas.area, {columns}
from new_areas
join staged_areas using (part, row)
cross join last_ids
order by 1;

-- name: rounds
select
    year,
    coalesce(year_designs.design_id, last_ids.design_id + 1) as design_id,
    last_ids.load_id + 1 as load_id,
    coalesce(matched, false) or year in (select lr_year from pairs union select cs_year from pairs) as matched,
    md5(uuid()::varchar) as revision,
    {columns}
from year_designs
left join staged_rounds using (year)
cross join last_ids
order by year;

-- name: event_cards
select
    last_ids.card_id + number as card_id,
    year,
    stored_area_id(cards.area_id, last_ids.area_id) as area_id,
    system,
    date as event_date,
    date_precision,
    true as in_scope,
    {columns}
from cards, last_ids
order by number;

-- name: card_identities
select last_ids.card_id + number as card_id, {columns}
from cards, last_ids
where {any_is_given}
order by number;

-- name: card_links
select
    card_id + lr_number as lr_card_id,
    card_id + cs_number as cs_card_id,
    lr_year,
    cs_year,
    'matched' as status,
    'loaded' as source
from pairs, last_ids
order by lr_number;

-- name: population_counts
select (select count_id from last_ids) + row_number() over () as count_id, *
from (
    select
        year,
        stored_area_id(area_id, (select area_id from last_ids)) as area_id,
        {columns},
        sum(tally * coalesce(count, 1)) as count
    from staged_population
    join area_places using (year, area)
    group by all
    order by all
);

-- name: survey_gaps
select year, stored_area_id(area_places.area_id, last_ids.area_id) as area_id, {columns}
from staged_survey_gaps
join area_places using (year, area)
cross join last_ids
order by all;

-- name: given_raising_factors
select year, stored_area_id(area_places.area_id, last_ids.area_id) as area_id, {columns}
from staged_raising_factors
join area_places using (year, area)
cross join last_ids
where factor is not null
order by all;
