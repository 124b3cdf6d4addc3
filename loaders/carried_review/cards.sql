-- What makes a card the same card. These run on the warehouse and, under the same names, on the staged rows.

-- name: cards
select
    card_id, card, year, area, system, event, count,
    residence, event_date, date_precision, sex, age_from, age_to, age_days_from, age_days_to,
    mother_age_from, mother_age_to, parity, card_identities.name, head_name, household, address,
    birth_date, mother_birth_date
from event_cards
join sample_areas using (area_id)
left join card_identities using (card_id)
where year in ({years})
order by card_id;

-- name: identifiers
select card_id, identifier, value from card_identifiers;
