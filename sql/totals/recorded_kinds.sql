-- One row is a kind of card or person that a round records, with its age as it was recorded. A wide age group is
-- one that spans several standard groups. Figures keep to such groups, unless they are a few among finer ages: then
-- they are spread over the ages that they span (docs/method.md#ages).
{{ config(key=cell_key().split(", ")) }}
with kinds as (
    select
        year, {{ cell_columns() }}, age_from, age_to,
        {{ standard_group("age_from") }} < {{ standard_group("age_to") }} as is_wide,
        sum(sample_count) as sample_count,
        -- Deck AN and the tallies repeat the cards of the other decks.
        sum(case when deck <> 'AN' then sample_count else 0 end) as cards
    from {{ ref("province_counts") }}
    group by year, {{ cell_columns() }}, age_from, age_to
),
compared as (
    select
        *,
        is_wide and case
            -- An open group, or one such as 70-99, is the deck's last unless finer ages outnumber it.
            when age_to >= 98
                then sum(sample_count) filter (where not is_wide) over from_this_age > sum(sample_count) over same_group
            else min(age_from) filter (where not is_wide) over from_this_age <= age_to
                or sum(cards) filter (where age_from = age_to) over same_event > sum(cards) over same_event / 2
        end as is_among_finer
    from kinds
    window
        same_event as (partition by year, event),
        same_group as (partition by year, event, deck, tally, age_from, age_to),
        from_this_age as (partition by year, event, deck, tally order by age_from range between current row and unbounded following)
)
select
    year, {{ cell_columns() }}, age_from, age_to, is_wide,
    coalesce(
        is_among_finer and coalesce(sum(cards) filter (where is_among_finer) over same_event, 0) <= 0.05 * sum(cards) over same_event, false
    ) as is_spread
from compared
window same_event as (partition by year, event)
