-- name: cards_with_keys
-- One row is a card with the list of its keys, less those that no other card or too many cards have.
with card_keys as (select distinct position, unnest([{hashes}]) as key from features where keyed),
useful as (
    select position, key from card_keys where key is not null
    qualify count(*) over (partition by key) between 2 and {commonest_key}
)
select * from features
left join (select position, list(key) as keys from useful group by position) using (position)
