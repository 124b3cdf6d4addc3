-- One row is a card in a deck (Yusuf, paragraph 8). Decks LR and CS hold each system's cards. Deck AN holds one card
-- for each distinct event: a matched pair is its LR card, with blanks filled from the CS card.
-- Events of absent residents are de jure only, so they stay in deck CS alone. A pair in which only one card says
-- `absent` still counts in deck AN.
{{ config(view=true, key=["year", "deck", "card_id"]) }}
{# The columns that deck AN fills from the CS card, each with the test that it is blank on the LR card. #}
{% set no_days = "age_days_from is null and coalesce(age_from, 0) = 0" %}
{% set blank_when = {
    "event_date": "event_date is null and partner_year = event_cards.year",
    "sex": "sex is null",
    "age_from": "age_from is null", "age_to": "age_from is null",
    "age_days_from": no_days, "age_days_to": no_days,
    "mother_age_from": "mother_age_from is null", "mother_age_to": "mother_age_from is null",
    "parity": "parity is null",
    "cause": "cause is null",
    "maternal": "maternal is null",
    "residence": "residence = 'absent' and partner_year is not null",
} %}
with partners as (
    select lr_year as year, lr_card_id as card_id, cs_card_id as partner_id from {{ ref("counted_links") }}
    union all
    select cs_year, cs_card_id, lr_card_id from {{ ref("counted_links") }}
),
partner_cards as (
    select
        partners.year, partners.card_id, partner.year as partner_year, kept_set_id as partner_kept_set_id
        {% for column in blank_when %}
        , {{ column }} as partner_{{ column }}
        {% endfor %}
    from partners
    join {{ source("event_cards") }} as partner on partner.card_id = partner_id
    where in_scope
),
-- Each card is taken twice: for its own system's deck, and for deck AN.
cards_by_deck as (
    select
        event_cards.year, event_cards.card_id, area_id, event, system, card, count, sample_weight, kept_set_id,
        case when in_an then 'AN' else system end as deck,
        partner_year is not null as is_matched,
        case when in_an then partner_kept_set_id end as partner_kept_set_id
        {% for column, is_blank in blank_when.items() %}
        , case when in_an and {{ is_blank }} then partner_{{ column }} else {{ column }} end as {{ column }}
        {% endfor %}
    from {{ source("event_cards") }}
    left join partner_cards on partner_cards.year = event_cards.year and partner_cards.card_id = event_cards.card_id
    cross join (values (false), (true)) as copies (in_an)
    where in_scope and system in ('LR', 'CS') and {{ in_chosen_years("event_cards.year") }}
)
select
    year, deck, province, area, event, system, card, is_matched, event_date,
    coalesce(extension_growth <> 0 and event_date < extended_on, false) as early,
    sex, age_from, age_to, mother_age_from, mother_age_to, parity, residence, count, simulated, area_id, card_id,
    systems, sample_weight, age_days_from, age_days_to, cause, maternal, cards_by_deck.kept_set_id, partner_kept_set_id
from cards_by_deck
join {{ ref("round_areas") }} using (year, area_id)
where not (deck = 'AN' and is_matched and system = 'CS') and (residence is distinct from 'absent' or deck = 'CS')
