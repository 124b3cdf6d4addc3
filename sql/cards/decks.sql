-- One row is a card in a deck (Yusuf, paragraph 8). Decks LR and CS hold each system's cards. Deck AN holds one card
-- for each distinct event: a matched pair is its LR card, with blanks filled from the CS card.
-- Events of absent residents are de jure only, so they stay in deck CS alone.
{{ config(view=true, key=["year", "deck", "card_id"]) }}
with partners as (
    select lr_year as year, lr_card_id as card_id, cs_card_id as partner_id from {{ ref("counted_links") }}
    union all
    select cs_year, cs_card_id, lr_card_id from {{ ref("counted_links") }}
),
partner_cards as (
    select
        partners.year,
        partners.card_id,
        case when partner.year = partners.year then event_date end as partner_date,
        sex as partner_sex,
        age_from as partner_age_from,
        age_to as partner_age_to,
        mother_age_from as partner_mother_age_from,
        mother_age_to as partner_mother_age_to,
        parity as partner_parity
    from partners
    join {{ source("event_cards") }} as partner on partner.card_id = partner_id
    where in_scope
),
-- Each card is taken twice: for its own system's deck, and for deck AN.
cards_by_deck as (
    select
        event_cards.*,
        in_an,
        partner_cards.card_id is not null as is_matched,
        case when in_an then coalesce(event_date, partner_date) else event_date end as deck_date,
        case when in_an then coalesce(sex, partner_sex) else sex end as deck_sex,
        case when in_an and age_from is null then partner_age_from else age_from end as deck_age_from,
        case when in_an and age_from is null then partner_age_to else age_to end as deck_age_to,
        case when in_an and mother_age_from is null then partner_mother_age_from else mother_age_from end as deck_mother_age_from,
        case when in_an and mother_age_from is null then partner_mother_age_to else mother_age_to end as deck_mother_age_to,
        case when in_an then coalesce(parity, partner_parity) else parity end as deck_parity
    from {{ source("event_cards") }}
    left join partner_cards on partner_cards.year = event_cards.year and partner_cards.card_id = event_cards.card_id
    cross join (values (false), (true)) as copies (in_an)
    where in_scope and {{ in_chosen_years("event_cards.year") }}
)
select
    year,
    case when in_an then 'AN' else system end as deck,
    province,
    area,
    event,
    system,
    card,
    is_matched,
    deck_date as event_date,
    coalesce(extension_growth <> 0 and deck_date < extended_on, false) as early,
    deck_sex as sex,
    deck_age_from as age_from,
    deck_age_to as age_to,
    deck_mother_age_from as mother_age_from,
    deck_mother_age_to as mother_age_to,
    deck_parity as parity,
    residence,
    count,
    simulated,
    area_id,
    card_id,
    systems
from cards_by_deck
join {{ ref("round_areas") }} using (year, area_id)
where not (in_an and is_matched and system = 'CS')
    and (residence is distinct from 'absent' or (system = 'CS' and not in_an))
