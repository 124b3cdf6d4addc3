-- One row is a column that the figures of a round can be broken down by, with its number of values.
{{ config(view=true, key=["year", "column_name"]) }}
with of_areas as (
    select
        year,
        count(distinct type) as type, count(distinct district) as district, count(distinct stratum) as stratum
    from {{ ref("round_strata") }}
    join {{ source("sample_areas") }} using (stratum_id)
    group by year
),
of_cards as (
    select
        year,
        count(distinct cause) as cause, count(distinct month) as month, count(distinct parity) as parity
    from (
        select distinct year, cause, extract(month from event_date) as month, parity
        from {{ source("event_cards") }}
        where in_scope and system in ('LR', 'CS') and {{ in_chosen_years("year") }}
    ) as kinds
    group by year
),
counted as (
    select year, column_name, case column_name when 'type' then type when 'district' then district else stratum end as value_count
    from of_areas
    cross join (values ('type'), ('district'), ('stratum')) as names (column_name)
    union all
    select year, column_name, case column_name when 'cause' then cause when 'month' then month else parity end
    from of_cards
    cross join (values ('cause'), ('month'), ('parity')) as names (column_name)
    union all
    -- Rounds share their kept values, so this counts those of every round.
    select distinct year, column_name, value_count
    from {{ source("kept_columns") }}
    join (select column_name, count(distinct value) as value_count from {{ source("kept_values") }} group by column_name) as kept
        using (column_name)
    where {{ in_chosen_years("year") }}
)
select year, column_name, value_count from counted where value_count > 0
