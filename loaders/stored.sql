-- What a load asks of the warehouse. These run on DuckDB and PostgreSQL.

-- name: rounds
select year, design_id, assumed, revision, starts_on, {settings}
from rounds
join designs using (design_id)
order by year;

-- name: areas
select area_id, area, systems, extended_on, weight, stratum_id, strata.population / sample_areas.population
from sample_areas
join strata using (stratum_id)
join domains using (domain_id)
join provinces using (province_id)
where design_id = {design_id};

-- name: contents
select
    (select coalesce(sum(count), 0) from event_cards where year = {year}),
    (select count(*) from population_counts where year = {year}),
    (select count(*) from survey_gaps where year = {year}),
    (select count(*) from given_raising_factors where year = {year}),
    (select count(*) from card_links where source = 'automatic' and {year} in (lr_year, cs_year))
        + (select count(*) from list_links join event_cards using (card_id) where source = 'automatic' and year = {year});

-- name: linked_years
select distinct lr_year, cs_year from card_links where lr_year <> cs_year;

-- The categories of one column in the rounds that stay, with the commonest spellings last.
-- name: labels_of_events
select '{column}', {column} from event_cards where year in ({years}) and {column} is not null group by {column} order by count(*);

-- name: labels_of_areas
select '{column}', {column}
from sample_areas
join strata using (stratum_id)
join domains using (domain_id)
join provinces using (province_id)
where design_id in (select design_id from rounds where year in ({years})) and {column} is not null
group by {column}
order by count(*);

-- name: kept_labels
select distinct column_name, value
from kept_values
where column_name in (select column_name from kept_columns where year in ({years}))
order by value;

-- name: kept_columns
select input_table, column_name from kept_columns where year = {year} order by input_table, column_name;
