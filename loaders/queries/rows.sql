-- The rows to write, each query named after its table and in the order of writing.
-- `first_ids` holds the highest keys in use. An area of a new design has a negative id until then.

-- name: rounds
select
    year,
    coalesce(year_designs.design_id, first_ids.design_id + 1) as design_id,
    first_ids.load_id + 1 as load_id,
    coalesce(false_nonmatch_share, 0) as false_nonmatch_share,
    coalesce(gap_match_share, 0.75) as gap_match_share,
    coalesce(estimator, 'chandra-deming') as estimator,
    coalesce(simulated = 'yes', false) as simulated,
    coalesce(matched = 'yes', false) or year in (select lr_year from pairs union select cs_year from pairs) as matched,
    md5(uuid()::varchar) as revision
from year_designs
left join staged_rounds using (year)
cross join first_ids
order by year;

-- name: event_cards
select
    first_ids.card_id + number as card_id,
    year,
    stored_area_id(cards.area_id, first_ids.area_id) as area_id,
    system,
    card,
    event,
    date as event_date,
    date_precision,
    sex,
    age_from,
    age_to,
    mother_age_from,
    mother_age_to,
    parity,
    residence,
    count,
    true as in_scope
from cards, first_ids
order by number;

-- name: card_identities
select first_ids.card_id + number as card_id, name, head_name, household, address
from cards, first_ids
where coalesce(name, head_name, household, address) is not null
order by number;

-- name: card_links
select
    card_id + lr_number as lr_card_id,
    card_id + cs_number as cs_card_id,
    lr_year,
    cs_year,
    'matched' as status,
    'loaded' as source
from pairs, first_ids
order by lr_number;

-- name: population_counts
select (select count_id from first_ids) + row_number() over () as count_id, *
from (
    select
        year, stored_area_id(area_id, (select area_id from first_ids)) as area_id, sex, age_from, age_to, residence, count
    from (
        select year, area_id, sex, age_from, age_to, residence, sum(tally * coalesce(count, 1)) as count
        from staged_population
        join area_places using (year, area)
        group by all
    )
    order by year, abs(area_id), sex, age_from, age_to, residence
);

-- name: survey_gaps
select year, stored_area_id(area_places.area_id, first_ids.area_id) as area_id, event, count
from staged_survey_gaps
join area_places using (year, area)
cross join first_ids
order by all;

-- name: given_raising_factors
select year, deck, stored_area_id(area_places.area_id, first_ids.area_id) as area_id, event, factor, factor_before_extension
from staged_raising_factors
join area_places using (year, area)
cross join first_ids
where factor is not null
order by all;
