-- One row is a row of `age_weights` that holds infant deaths, with what further multiplies it in a figure by days of
-- age (docs/method.md#ages). `days_weight` spreads the deaths known only to be under 1. `week_weight` also spreads
-- those known only to be under 28 days. Both work within a class, as unknown ages do.
{{ config(key=["year", "province_id", "basis", "cell_id", "asked_sex"]) }}
with infants as (
    select
        *,
        age_weight * total as infant,
        case when detail in ('0-6 days', '7-27 days', '0-27 days', '28+ days') then age_weight * total end as known_days,
        case when detail in ('0-6 days', '7-27 days', '0-27 days') then age_weight * total end as neonatal,
        case when detail in ('0-6 days', '7-27 days') then age_weight * total end as known_week
    from {{ ref("age_weights") }}
    where band_to = 0 and event = 'death' and tally = 'cards'
),
in_class as (
    select
        *,
        sum(infant) over same_class / nullif(sum(known_days) over same_class, 0) as all_to_known_days,
        sum(neonatal) over same_class / nullif(sum(known_week) over same_class, 0) as all_to_known_week
    from infants
    window same_class as (partition by {{ age_class() }}, asked_sex)
),
-- The last factor takes in any class that has no such ages of its own.
by_days as (
    select
        *,
        all_to_known_days * sum(infant) over all_classes / nullif(sum(all_to_known_days * known_days) over all_classes, 0) as days_weight
    from in_class
    window all_classes as (partition by year, province_id, basis, deck, asked_sex)
)
select
    year, province_id, province, basis, cell_id, asked_sex, deck, infant, known_days, neonatal, known_week, days_weight,
    days_weight * all_to_known_week * sum(days_weight * neonatal) over all_classes
        / nullif(sum(days_weight * all_to_known_week * known_week) over all_classes, 0) as week_weight
from by_days
window all_classes as (partition by year, province_id, basis, deck, asked_sex)
