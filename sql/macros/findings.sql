{# The select list of a test whose failure puts a note on figures. Each argument is an SQL expression.

   check_name, failed                the row of the step `check_kinds` that words it, and whether it failed
   effect                            'no estimate', 'no se' or 'remark'; NULL leaves the figures alone
   province_id, deck, event          the figures that it touches; NULL stands for all
   use_of_deck                       narrows them further; see the step `figure_sources`
   dimension, part_from, part_to     the sex, ages or months in which it holds, as in the step `part_tallies`
   stratum_id, area_id               where in the province it holds
   detail, count, denominator        the words and numbers that fill its wording
   share                             how much of the province it could put wrong, if not all #}
{% macro test(check_name, failed) -%}
{% set defaults = {
    "effect": "'remark'", "province_id": "province_id", "deck": "deck", "event": "event", "use_of_deck": "'any'",
    "dimension": "'whole'", "part_from": "0", "part_to": "0", "stratum_id": "cast(null as integer)", "area_id": "cast(null as integer)",
    "detail": "''", "count": "1", "denominator": "1", "share": "1",
} %}
year, {{ check_name }} as check_name, {{ failed | trim }} as failed
{%- for column, value in dict(defaults, **kwargs).items() %}, {{ value | trim }}{{ " as " ~ column if value != column else "" }}{% endfor %}
{%- endmacro %}

{% set finding_key = [
    "year", "check_name", "province_id", "deck", "event", "use_of_deck", "dimension", "part_from", "stratum_id", "area_id", "detail"
] %}

{# How much such a test takes in: the more that it leaves open, the wider it is. #}
{% macro width(test) -%}
case when {{ test }}.area_id is not null then 0 when {{ test }}.stratum_id is not null then 1 when {{ test }}.province_id is not null then 2 else 3 end
    + cast({{ test }}.event is null as integer) + cast({{ test }}.dimension = 'whole' as integer)
{%- endmacro %}

{# Takes each row once for every `depth`: 0 is the round, and each of these columns narrows it by one more.
   `rollup` would keep a filter on the year from reaching the tables. #}
{% macro for_each_depth(columns) -%}
cross join (values {% for depth in range(columns | length + 1) %}({{ depth }}){{ ", " if not loop.last else "" }}{% endfor %}) as depths (depth)
{%- endmacro %}

{# After that join, those columns, each NULL where the place is wider. #}
{% macro place_at_depth(columns) -%}
{% for column in columns %}case when depth >= {{ loop.index }} then {{ column }} end as {{ column }}{{ ", " if not loop.last else "" }}{% endfor %}
{%- endmacro %}

{# Evidence is minus the log of a bound on the chance of what was seen (Chernoff's), were nothing wrong. #}

{# Against an expected count, where true levels vary between places with this squared coefficient of variation. #}
{% macro count_evidence(seen, expected, variation) -%}
({{ seen }} * ln(greatest({{ seen }}, 1e-9) / {{ expected }})
    - ({{ seen }} + 1 / {{ variation }}) * ln((1 + {{ seen }} * {{ variation }}) / (1 + {{ expected }} * {{ variation }})))
{%- endmacro %}

{# Against a usual share of so many trials. #}
{% macro share_evidence(share, usual, trials) -%}
{{ trials }} * (
    {{ share }} * ln(greatest({{ share }}, 1e-12) / {{ usual }}) + (1 - {{ share }}) * ln(greatest(1 - {{ share }}, 1e-12) / (1 - {{ usual }}))
)
{%- endmacro %}

{# Whether a count is odd, as 1 or 0, and whether it is twice an odd number that rounding to tens does not explain. #}
{% macro is_odd(count) -%}
cast({{ count }} as bigint) % 2
{%- endmacro %}

{% macro is_twice_odd(count) -%}
case when cast({{ count }} as bigint) % 4 = 2 and cast({{ count }} as bigint) % 5 > 0 then 1 else 0 end
{%- endmacro %}

{# The evidence at which a test fails. It rises with the number of places tested, so that false alarms are no
   commoner in a round of many areas than in one of few. #}
{% macro evidence_needed(places) -%}
ln(300.0 * {{ places }})
{%- endmacro %}

{# The evidence at which a figure is certainly wrong, and is withheld. #}
{% set certainty = 12 %}

{# The one sentence of a finding, from its `cause` and `advice` and the place named. #}
{% macro note(place) -%}
concat(cause, ' (' || nullif(ltrim({{ place }}, ', '), '') || ')', ': ' || nullif(advice, ''), '.')
{%- endmacro %}

{# The note of a row of the step `figure_status`, with any further sentences. #}
{% macro figure_note() -%}
nullif(concat_ws(' ', status_note, {% for sentence in varargs %}{{ sentence }}, {% endfor %}case when simulated then {{ simulated_note | literal }} end), '')
{%- endmacro %}
