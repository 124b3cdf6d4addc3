-- One row is a way in which a round's figures differ from those of the releases that wrote format 0003.
-- `pgedb upgrade` reports them, and marks the round's saved results as stale.
{{ config(key=["year", "correction"]) }}
select year, 'Its CD standard errors now include the error of Z, which raises the areas with one system.' as correction
from {{ ref("area_cells") }}
where ratio_id is not null

union
select year, 'Its CD standard errors now keep their capture error under the finite population correction.'
from {{ ref("area_cells") }}
where capture_cv is not null

union
select year, 'A stratum that was taken whole now has equal factors, and adds no sampling error.'
from {{ ref("deck_areas") }}
join {{ ref("round_areas") }} using (year, area_id)
where stratum_areas >= stratum_clusters

union
select year, 'Its few grouped ages are now spread over the ages that they span.'
from {{ ref("cells") }}
where is_spread

union
select year, 'Figures that a fault makes certainly wrong are now withheld: `pgedb check` says which.'
from {{ ref("findings") }}
where effect = 'no estimate' and (severity = 'warning' or check_name = 'area_never_matched')

union
select decks.year, 'A matched pair now counts although its register card says `absent`.'
from {{ ref("decks") }} as decks
join {{ source("event_cards") }} using (card_id)
where deck = 'AN' and event_cards.residence = 'absent'
