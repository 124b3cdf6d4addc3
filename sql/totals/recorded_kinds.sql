-- One row is a kind of card or person that a round records, with its age as it was recorded.
-- A wide age group is one that spans several standard groups.
{{ config(key=["year", "deck", "event", "tally", "sex", "parity_class", "residence", "age_from", "age_to"]) }}
select
    year, {{ cell_columns() }}, age_from, age_to,
    {{ standard_group("age_from") }} < {{ standard_group("age_to") }} as is_wide
from {{ ref("area_counts") }}
group by year, {{ cell_columns() }}, age_from, age_to
