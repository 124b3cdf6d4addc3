-- name: cards
-- A round's cards that can be linked, and those of its neighbours that are dated near the turn of the year.
select * from ({named_cards}) as cards
where in_scope and count > 0 and residence is distinct from 'absent'
    and (year = ? or (year between ? and ? and date_precision <> 'year' and event_date >= ? and event_date < ?))
order by year, card_id
