-- One row is a figure in a province or All: its estimate unless withheld, its degrees of freedom and its note.
-- A withheld figure's note gives only the reasons for that.
{{ config(key=["period", "figure_id", "province"]) }}
{% set sources = "derived_sources" if var("derivatives") else "figure_sources" %}
with notes as (
    select
        period, figure_id, province,
        string_agg(note, ' ' order by note) filter (where effect = 'no estimate') as why_withheld,
        string_agg(note, ' ' order by note) filter (where effect = 'no se') as why_no_se,
        string_agg(note, ' ' order by note) filter (where effect = 'remark') as remarks
    from (
        select distinct period, figure_id, province, effect, note
        from {{ ref(sources) }}
        join {{ ref("deck_notes") }} using (period, deck, event, use_of_deck)
    ) as distinct_notes
    group by period, figure_id, province
),
deck_freedom as (
    select period, year, deck, {{ reported_province() }} as province, count(*) - count(distinct domain_id) as df
    from {{ by_period("deck_areas") }}
    {{ for_province_and_all() }}
    group by period, year, deck, {{ reported_province() }}
),
-- Areas less domains, in the smallest deck and round that the figure uses.
freedom as (
    select period, figure_id, province, cast(min(df) as integer) as df
    from {{ ref(sources) }}
    join deck_freedom using (period, deck)
    where use_of_deck = 'any'
    group by period, figure_id, province
)
select
    figure_values.*,
    case when why_withheld is null then value end as estimate,
    value is not null and why_withheld is null and why_no_se is null as has_se,
    df,
    case
        when why_withheld is not null then why_withheld
        when value is null then value_note
        else nullif(concat_ws(' ', value_note, why_no_se, remarks), '')
    end as status_note
from {{ ref("derived_values" if var("derivatives") else "figure_values") }} as figure_values
left join notes using (period, figure_id, province)
left join freedom using (period, figure_id, province)
