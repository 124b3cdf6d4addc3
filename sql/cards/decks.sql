-- One row is a card in a deck (Yusuf, paragraph 8). Decks LR and CS hold each system's cards. Deck AN holds one card
-- for each distinct event: a matched pair is its LR card, with blanks filled from the CS card.
-- Events of absent residents are de jure only, so they stay in deck CS alone.
-- @by year
with dealt as (
    select
        paired_cards.*,
        combined,
        case when combined then coalesce(event_date, partner_date) else event_date end as deck_date,
        combined and age_from is null as takes_age,
        combined and mother_age_from is null as takes_mother_age
    from paired_cards
    cross join (values (false), (true)) as copies (combined)
    where not (combined and is_matched and system = 'CS')
        and (residence is distinct from 'absent' or (system = 'CS' and not combined))
)
select
    dealt.year,
    case when combined then 'AN' else system end as deck,
    round_areas.province,
    round_areas.area,
    event,
    system,
    card,
    is_matched,
    deck_date as event_date,
    coalesce(extension_growth <> 0 and deck_date < extended_on, false) as early,
    case when combined then coalesce(sex, partner_sex) else sex end as sex,
    case when takes_age then partner_age_from else age_from end as age_from,
    case when takes_age then partner_age_to else age_to end as age_to,
    case when takes_mother_age then partner_mother_age_from else mother_age_from end as mother_age_from,
    case when takes_mother_age then partner_mother_age_to else mother_age_to end as mother_age_to,
    case when combined then coalesce(parity, partner_parity) else parity end as parity,
    residence,
    dealt.count,
    round_areas.simulated,
    dealt.area_id,
    card_id
from dealt
join round_areas on round_areas.year = dealt.year and round_areas.area_id = dealt.area_id
