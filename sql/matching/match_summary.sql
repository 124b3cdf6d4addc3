-- One row is one system's cards of an event type in a round, counted by status.
-- `doubtful_counted` is the part of `doubtful` that the estimates take as matched until it is reviewed.
{{ config(view=true, key=["year", "event", "system"]) }}
select
    year,
    event,
    system,
    cast(sum(count) as bigint) as cards,
    cast(sum(case when status = 'matched' then count else 0 end) as bigint) as matched,
    cast(sum(case when status = 'doubtful' then count else 0 end) as bigint) as doubtful,
    cast(sum(case when status = 'doubtful' and counted then count else 0 end) as bigint) as doubtful_counted,
    cast(sum(case when status = 'unmatched' then count else 0 end) as bigint) as unmatched,
    cast(sum(case when status = 'out of scope' then count else 0 end) as bigint) as out_of_scope,
    cast(sum(case when likely_duplicate then count else 0 end) as bigint) as likely_duplicates,
    simulated
from {{ view("card_status") }}
group by year, event, system, simulated
