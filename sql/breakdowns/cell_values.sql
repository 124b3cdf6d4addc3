-- One row is a cell's value in one column of a breakdown (docs/method.md#breakdowns). A column `restricts` births,
-- deaths, stillbirths or the population if they record it in every round of the period. An area's column
-- restricts them all. A breakdown has no rows if a round lacks one of its columns, or if it has too many values.
{{ config(key=["period", "year", "cell_id", "breakdown", "place"]) }}
with usable as (
    select period, breakdown
    from {{ ref("periods") }}
    cross join {{ ref("chosen_breakdowns") }}
    left join {{ by_period("breakdown_columns") }} using (period, year, column_name)
    group by period, breakdown, round_count
    having breakdown = '' or (
        count(value_count) = count(*) and max(value_count) <= {{ most_values }}
        and exp(sum(ln(value_count)) / round_count) < {{ most_categories }} + 0.5
    )
),
valued as (
    select
        period, year, cell_id, event, breakdown, place, is_last,
        case chosen.column_name
            when '' then 'all'
            {% for name in card_columns if may_be_asked(name) %}
            when '{{ name }}' then nullif(card_{{ name }}, '')
            {% endfor %}
            else coalesce(area_values.value, own.value, partner.value)
        end as value,
        area_values.value is not null as is_of_area
    from (
        select distinct period, year, cell_id, event, area_profile, kept_profile, partner_profile
            {%- for name in card_columns if may_be_asked(name) %}, card_{{ name }}{% endfor %}

        from {{ ref("periods") }}
        join {{ by_period("cells", by=var("by") or "listed") }} using (period, year)
    ) as cells
    join usable using (period)
    join {{ ref("chosen_breakdowns") }} as chosen using (breakdown)
    left join {{ ref("area_values") }} as area_values
        on area_values.area_id = area_profile and area_values.column_name = chosen.column_name
    left join {{ source("kept_values") }} as own on own.kept_set_id = kept_profile and own.column_name = chosen.column_name
    left join {{ source("kept_values") }} as partner
        on partner.kept_set_id = partner_profile and partner.column_name = chosen.column_name
),
in_round as (
    select
        *,
        count(value) over (partition by period, year, breakdown, place, event) > 0
            or bool_or(is_of_area) over (partition by period, year, breakdown, place) as is_recorded
    from valued
)
select
    period, year, cell_id, breakdown, place, event,
    coalesce(value, 'unknown') as value,
    bool_and(is_recorded) over (partition by period, breakdown, place, event) as restricts,
    is_last
from in_round
