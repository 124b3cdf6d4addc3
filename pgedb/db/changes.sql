-- The first statements are links. One row of a link is a `key`, and the `year` of a round that reads the rows
-- which hold that key.

-- name: year
select year as key, year from rounds

-- name: load
select load_id as key, year from rounds

-- name: design
select design_id as key, year from rounds

-- name: province
select province_id as key, year from provinces join rounds using (design_id)

-- name: domain
select domain_id as key, year from domains join provinces using (province_id) join rounds using (design_id)

-- name: stratum
select stratum_id as key, year
from strata
join domains using (domain_id)
join provinces using (province_id)
join rounds using (design_id)

-- name: card
select card_id as key, year from event_cards

-- name: linked_card
-- A round reads a card of another year that is linked to one of its own.
select card_id as key, ends.year
from (
    select lr_card_id as card_id, cs_year as year from card_links
    union all select cs_card_id, lr_year from card_links
    union all select lr_card_id, lr_year from card_links
    union all select cs_card_id, cs_year from card_links
) as ends
join event_cards using (card_id)
where event_cards.year <> ends.year

-- name: kept_set
select kept_set_id as key, year from event_cards where kept_set_id is not null
union
select kept_set_id, year from population_counts where kept_set_id is not null
union
select kept_set_id, year
from sample_areas
join strata using (stratum_id)
join domains using (domain_id)
join provinces using (province_id)
join rounds using (design_id)
where kept_set_id is not null

-- name: rows_of_rounds
select {columns} from {table} where {column} in (select key from ({link}) as link where year in ({years}))

-- name: fingerprints
-- On DuckDB, one row is a round and a number that changes with any of the rows that it reads in a table.
select '{table}.{column}', link.year, sum(hashed.fingerprint)
from (select {column} as key, hash(row({columns})) as fingerprint from {table}) as hashed
join ({link}) as link using (key)
group by link.year
