-- One row is a batch of match decisions: a run of `pgedb match`, a review or an undo.
{{ config(key=["batch"]) }}
select
    batches.batch,
    batches.year,
    batches.action,
    coalesce(changes, 0) as changes,
    batches.made_at,
    batches.made_by,
    batches.description,
    batches.undoes,
    undoing.batch as undone_by
from {{ source("match_batches") }} as batches
left join {{ source("match_batches") }} as undoing on undoing.undoes = batches.batch
left join (select batch, count(*) as changes from {{ source("match_decisions") }} group by batch) as counted
    on counted.batch = batches.batch
