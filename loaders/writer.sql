-- The rows that a load writes. Each query is named after its table.
-- {columns} stands for the input columns that the catalogue stores in that table as they were read.
-- {area_id} and the like are the highest keys in use. An area of a new design has a negative id until it is written.

-- name: provinces
select distinct {province_id} + province_number as province_id, {design_id} + 1 as design_id, province
from new_strata
order by 1;

-- name: domains
select distinct {domain_id} + domain_number as domain_id, {province_id} + province_number as province_id, domain
from new_strata
order by 1;

-- name: strata
select {stratum_id} + number as stratum_id, {domain_id} + domain_number as domain_id, new_strata.stratum, {columns}
from new_strata
left join staged_strata using (part, row)
order by 1;

-- name: sample_areas
select {area_id} + number as area_id, {stratum_id} + stratum_number as stratum_id, new_areas.area,
    {kept_set_id} + kept_set as kept_set_id, {columns}
from new_areas
join staged_areas using (part, row)
order by 1;

-- name: rounds
select
    year,
    coalesce(year_designs.design_id, {design_id} + 1) as design_id,
    {load_id} + 1 as load_id,
    coalesce(matched, false) or year in (select lr_year from pairs union select cs_year from pairs) as matched,
    md5(uuid()::varchar) as revision,
    given_start as starts_on,
    {columns}
from year_designs
join round_spans using (year)
left join staged_rounds using (year)
order by year;

-- name: event_cards
select
    {card_id} + number as card_id,
    year,
    stored_area_id(area_id, {area_id}) as area_id,
    system,
    date as event_date,
    date_precision,
    true as in_scope,
    age_days_from,
    age_days_to,
    {kept_set_id} + kept_set as kept_set_id,
    {columns}
from cards;

-- name: card_identities
select {card_id} + number as card_id, {columns}
from cards
where {any_is_given};

-- name: card_links
select
    {card_id} + lr_number as lr_card_id,
    {card_id} + cs_number as cs_card_id,
    lr_year,
    cs_year,
    'matched' as status,
    'loaded' as source
from pairs
order by lr_number;

-- name: card_identifiers
select {card_id} + number as card_id, identifier, kind, value
from staged_identifiers
join cards using (part, row)
order by number, identifier;

-- name: round_lists
select distinct year, system as list from cards where system not in ('LR', 'CS') order by all;

-- name: list_links
select {card_id} + number as card_id, {card_id} + first_number as other_card_id, 'matched' as status, 'loaded' as source
from grouped_cards
where system not in ('LR', 'CS') and number <> first_number
order by number;

-- name: kept_values
select {kept_set_id} + kept_set as kept_set_id, unnest(pairs, recursive := true) from kept_sets order by all;

-- name: kept_columns
select * from kept_columns;

-- name: population_counts
select {count_id} + row_number() over () as count_id, *
from (
    select
        year,
        stored_area_id(area_id, {area_id}) as area_id,
        {columns},
        {kept_set_id} + kept_set as kept_set_id,
        sum(tally * coalesce(count, 1)) as count,
        case when count(sample_weight) > 0 then sum(tally * coalesce(count, 1) * coalesce(sample_weight, 1)) end
            as weighted_count
    from staged_population
    join area_places using (year, area)
    group by all
    order by year, area_id, sex, age_from, age_to, residence, kept_set_id
);

-- name: survey_gaps
select year, stored_area_id(area_id, {area_id}) as area_id, {columns}
from staged_survey_gaps
join area_places using (year, area)
order by all;

-- name: given_raising_factors
select year, stored_area_id(area_id, {area_id}) as area_id, {columns}
from staged_raising_factors
join area_places using (year, area)
where factor is not null
order by all;

-- Not a table: the rounds that each file of cards or people has rows in.
-- name: years_of_parts
select year, part from cards union select year, part from staged_population;

-- Not a table: the codes of the cards' areas, whether their design is new or stored.
-- name: areas_of_cards
select distinct stored_area_id(area_id, {area_id}) as area_id, area from cards;
