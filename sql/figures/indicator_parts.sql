-- One row is a weighted total that enters an indicator. pgedb/catalogue/indicators.py says what each column means,
-- and the rows come from the catalogue. `sign` is -1 for a part that is taken away, else 1.
{{ config(key=["indicator", "part"]) }}
select *
from (values
{% set comma = joiner(",\n") %}
{% for name, indicator in indicator_catalogue().items() %}
    {%- for part in indicator.parts %}
        {%- set fixed = part.ages is not string %}
        {{- comma() }}    {{ [
            name, loop.index, loop.index <= indicator.numerator | length, -1 if part.subtract else 1, part.event, part.sex,
            "fixed" if fixed else part.ages, part.ages[0] if fixed else 0, part.ages[1] if fixed else oldest_age,
            part.parity, part.dual_areas, part.round, part.days, part.maternal, part.all_categories,
        ] | literal }}
    {%- endfor %}
{%- endfor %}

) as listed (
    indicator, part, in_numerator, sign, event, part_sex, ages, part_age_from, part_age_to,
    parity, dual_areas, round, days, maternal, all_categories
)
