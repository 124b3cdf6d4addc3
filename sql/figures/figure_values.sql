-- One row is a figure in a province or All, with its labels and its value before anything is withheld.
{{ config(key=["period", "figure_id", "province"]) }}
{# `df` is that of the whole design, so it cannot show that a category has few areas. #}
{% set areas_note %}
case when areas between 2 and 4 and not is_one_area and value <> 0
    then concat('The category has only ', areas, ' areas, so its interval may be far too narrow.')
end
{%- endset %}
with summed as (
    select
        period, figure_id, province,
        case when bool_and(denominator is not null or is_optional) then sum(value) end as value,
        sum(sample_events) as sample_events,
        bool_or(is_optional and denominator is null and numerator > 0) as leaves_births_out
    from {{ ref("figure_terms") }}
    group by period, figure_id, province
)
select
    period, figure_id, sources_id, province, first_year, last_year, {{ category_columns() }}series, basis, indicator, sex, age_group,
    age_from, age_to, unit, interval_scale, is_ratio, value, sample_events,
    nullif(concat_ws(
        ' ',
        case
            when value is null then 'The denominator is zero: nobody was counted in it.'
            when value = 0 and sample_events = 0 then 'No events in the sample, so no interval.'
            when leaves_births_out then 'Births to mothers under 15 or over 49 are left out: there is no count of women aged 10-14 or 50-54.'
        end
        {% if var("by") %}
        , case when value <> 0 and sample_events < 20 and breakdown <> '' then 'It rests on fewer than 20 events or people.' end
        , case when value is not null and is_one_area then 'The category was found in one area only.' end
        , {{ areas_note | indent(8) }}
        , case when value is not null and is_part_of_rate
            then 'This is the category''s part of the rate and not a rate of its own, as the denominator is not broken down.'
        end
        {% endif %}
    ), '') as value_note,
    -- A ratio within one area does not vary between areas, and would seem to have no error.
    {% if var("by") %}
    is_ratio and is_one_area and (is_within_category or coalesce(areas = 1 and not (is_share and ends_in_areas), false)) as is_ratio_of_one_area,
    {% else %}
    false as is_ratio_of_one_area,
    {% endif %}
    {{ "is_one_area" if var("by") else "false" }} as is_in_one_area,
    {{ areas_note | indent(4) if var("by") else "cast(null as text)" }} as areas_note,
    simulated
from summed
left join {{ ref("figures") }} using (period, figure_id)
{% if var("by") %}
left join {{ ref("category_provinces") }} using (period, breakdown, category, province)
left join {{ ref("category_areas") }} using (period, breakdown, category, province)
{% endif %}
