-- One row is a card in scope, beside what its match, if it has one, says of the same event.
-- @step
with ends as (
    select lr_year as year, lr_card_id as card_id, cs_card_id as partner_id from counted_links
    union all
    select cs_year, cs_card_id, lr_card_id from counted_links
),
partners as (
    select
        ends.year,
        ends.card_id,
        case when partner.year = ends.year then partner.event_date end as event_date,
        partner.sex,
        partner.age_from,
        partner.age_to,
        partner.mother_age_from,
        partner.mother_age_to,
        partner.parity
    from ends
    join event_cards as partner on partner.card_id = ends.partner_id
    where partner.in_scope
)
select
    event_cards.*,
    partners.card_id is not null as is_matched,
    partners.event_date as partner_date,
    partners.sex as partner_sex,
    partners.age_from as partner_age_from,
    partners.age_to as partner_age_to,
    partners.mother_age_from as partner_mother_age_from,
    partners.mother_age_to as partner_mother_age_to,
    partners.parity as partner_parity
from event_cards
left join partners on partners.year = event_cards.year and partners.card_id = event_cards.card_id
where event_cards.in_scope
