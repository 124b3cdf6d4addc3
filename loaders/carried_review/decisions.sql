-- The reviews that a replaced round would take with it.

-- A neighbouring round's review can have decided on this round's cards. An undo goes with its review.
-- name: batches
with replaced as (
    select card_id from event_cards where year in ({years})
),
reviews as (
    select batch
    from match_batches
    join match_decisions using (batch)
    where action = 'review' and (
        year in ({years})
        or card_id in (select card_id from replaced)
        or other_card_id in (select card_id from replaced)
    )
)
select batch, year, action, made_at, made_by, description, undoes, was_matched
from match_batches
where coalesce(undoes, batch) in (select batch from reviews)
order by batch;

-- name: decisions
select
    batch, step, subject, card_id, other_card_id, previous_status, previous_source, previous_probability,
    status, source, probability, comment
from match_decisions
where batch in ({batches})
order by batch, step;

-- name: standing
select subject, card_id, other_card_id, year, area, decision, made_by, batch
from reviewed_decisions
where batch in ({batches})
order by year, area, batch, card_id, other_card_id;

-- On the staged rows.
-- name: loaded_links
select *
from (
    select 'pair' as subject, lr_card_id as card_id, cs_card_id as other_card_id from card_links
    union all
    select 'list link', card_id, other_card_id from list_links
) as links
where {chosen};

-- name: remove_link
delete from {table} where ({columns}) in (values {keys});

-- name: restore_scope
update event_cards
set in_scope = card_id not in (
    select card_id from reviewed_decisions where status in ('out of scope', 'did not happen')
)
where card_id in ({card_ids});
