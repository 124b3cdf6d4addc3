-- What makes a card the same card. These run on the warehouse and, under the same names, on the staged rows.

-- name: cards
select card_id, card, year, area, system, event, count, {fields}
from event_cards
join (select area_id, area from sample_areas) as areas using (area_id)
left join card_identities using (card_id)
where {chosen}
order by card_id;

-- name: identifiers
select card_id, identifier, value
from card_identifiers
join event_cards using (card_id)
join (select area_id, area from sample_areas) as areas using (area_id)
where {chosen};

-- name: field_counts
select year, {counts}
from event_cards
left join card_identities using (card_id)
where year in ({years})
group by year;

-- name: recorded_identifiers
select distinct year, identifier from card_identifiers join event_cards using (card_id) where year in ({years});
