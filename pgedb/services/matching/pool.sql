-- The cards that can be linked: a round's own, and its neighbours' that are dated near its start or end.
-- Events of absent residents happened elsewhere, so the register cannot have them.

-- name: cards
select
    event_cards.card_id, year, system, event, count, sex, event_date, date_precision, age_from, age_to,
    mother_age_from, mother_age_to, parity, area, systems,
    card_identities.name, head_name, household, address, birth_date, mother_birth_date
from event_cards
join sample_areas on sample_areas.area_id = event_cards.area_id
left join card_identities on card_identities.card_id = event_cards.card_id
where in_scope and count > 0 and residence is distinct from 'absent' and (
    year = ? or (year between ? and ? and date_precision <> 'year' and event_date >= ? and event_date < ?)
)
order by year, event_cards.card_id;

-- name: identifiers
select card_identifiers.card_id, year, identifier, kind, value
from card_identifiers
join event_cards on event_cards.card_id = card_identifiers.card_id
where year between ? and ?
order by identifier;
