-- Cards with all that identifies their events. No view holds these fields.

-- name: cards
select
    card_id, year, area, systems, event, system, card, residence, count,
    card_identities.name, head_name, household, address, event_date, date_precision, sex, age_from, age_to,
    mother_age_from, mother_age_to, parity, age_days_from, age_days_to, birth_date, mother_birth_date
from event_cards
join sample_areas using (area_id)
left join card_identities using (card_id)
where {column} in ({values});

-- name: identifiers
select card_id, identifier, value
from card_identifiers
join event_cards using (card_id)
where {column} in ({values})
order by identifier;
