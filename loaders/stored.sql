-- What a load asks of the warehouse. These run on DuckDB and PostgreSQL.

-- name: rounds
select year, design_id, assumed, revision, {settings}
from rounds
join designs using (design_id)
order by year;

-- name: areas
select area_id, area, systems, extended_on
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
    (select count(*) from card_links where source <> 'loaded' and (lr_year = {year} or cs_year = {year})),
    (select count(*) from card_links where source = 'reviewed' and (lr_year = {year} or cs_year = {year}));

-- name: linked_years
select distinct lr_year, cs_year from card_links where lr_year <> cs_year;
