-- One row is a column that the figures of a round can be broken down by, with its number of values.
{{ config(view=true, key=["year", "column_name"]) }}
with card_kinds as (
    select distinct year, {{ card_values() }}
    from {{ source("event_cards") }}
    where in_scope and system in ('LR', 'CS') and {{ in_chosen_years("year") }}
),
counted as (
    select year, column_name, count(distinct {{ named_value(area_columns) }}) as value_count
    from {{ ref("round_strata") }}
    join {{ source("sample_areas") }} using (stratum_id)
    {{ for_each_column(area_columns) }}
    group by year, column_name
    union all
    select year, column_name, count(distinct {{ named_value(card_columns) }})
    from card_kinds
    {{ for_each_column(card_columns) }}
    group by year, column_name
    union all
    -- Rounds share their kept values, so this counts those of every round.
    select distinct year, column_name, value_count
    from {{ source("kept_columns") }}
    join (select column_name, count(distinct value) as value_count from {{ source("kept_values") }} group by column_name) as kept
        using (column_name)
    where {{ in_chosen_years("year") }}
)
select year, column_name, value_count from counted where value_count > 0
