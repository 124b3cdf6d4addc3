-- One row is an indicator: its unit, how it is broken down, and the scale on which its interval is symmetric.
{{ config(view=true, key=["indicator"]) }}
-- The rows come from pgedb/catalogue/indicators.toml.
select indicator, label, unit, multiplier, by_sex, age_grouping, interval_scale, annualised, definition
from (values
{% for name, each in indicator_catalogue().items() %}
    {{ [name, each.label, each.unit, each.multiplier, each.by_sex, each.age_grouping, each.interval_scale,
        each.annualised, each.definition] | literal }}{{ "," if not loop.last else "" }}
{% endfor %}
) as listed (indicator, label, unit, multiplier, by_sex, age_grouping, interval_scale, annualised, definition)
