{# The last age of an open group such as 85+, so that all groups can be compared as ranges. #}
{% set oldest_age = 999 %}

{# The ages at which the standard groups begin: 0, 1-4, 5-9 ... 85+. One more closes the last.
   Any ages that are asked for are cuts too. #}
{% macro standard_cuts() -%}
(values (0), (1), {% for age in range(5, 90, 5) %}({{ age }}), {% endfor %}{% for age in var("ages") %}({{ age }}), {% endfor %}({{ oldest_age + 1 }})) as standard_cuts (age)
{%- endmacro %}

{# The first age of the standard group that holds an age. #}
{% macro standard_group(age) -%}
case when {{ age }} < 5 then least({{ age }}, 1) when {{ age }} < 85 then {{ age }} - mod({{ age }}, 5) when {{ age }} >= 85 then 85 end
{%- endmacro %}

{# The label of an age group: 0, 1-4 or 85+. #}
{% macro age_label(first, last) -%}
case {{ last }} when {{ oldest_age }} then concat({{ first }}, '+') when {{ first }} then cast({{ first }} as text) else concat({{ first }}, '-', {{ last }}) end
{%- endmacro %}
