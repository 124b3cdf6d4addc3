{# The four decks (Yusuf, paragraph 8), with the system that an area needs to be in each, and the series it gives. #}
{% macro deck_kinds() -%}
(values ('PC', 'CS', 'CS'), ('LR', 'LR', 'LR'), ('CS', 'CS', 'CS'), ('AN', null, 'CD')) as deck_kinds (deck, needed_system, series)
{%- endmacro %}

{# Whether an area with these `systems` is in a deck of `deck_kinds`. #}
{% macro area_is_in_deck() -%}
(systems = 'LR+CS' or needed_system is null or systems = needed_system)
{%- endmacro %}

{% macro event_types() -%}
(values ('birth'), ('death'), ('stillbirth')) as event_types (event)
{%- endmacro %}
