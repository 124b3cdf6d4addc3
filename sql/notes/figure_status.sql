-- One row is a figure in a province or All: its estimate unless withheld, its degrees of freedom and its note.
-- A withheld figure's note gives only the reasons for that.
{{ config(key=["period", "figure_id", "province"]) }}
{% set sources = "derived_sources" if var("derivatives") else "figure_sources" %}
with notes as (
    select
        period, figure_id as sources_id, province,
        string_agg(note, ' ' order by note) filter (where effect = 'no estimate') as why_withheld,
        string_agg(note, ' ' order by note) filter (where effect = 'no se') as why_no_se,
        string_agg(note, ' ' order by note) filter (where effect = 'remark') as remarks
    from (
        select distinct period, figure_id, province, effect, note
        from {{ ref(sources) }} as sources
        join (
            select period, province, deck, event, use_of_deck, sex, age_from, age_to, effect, note from {{ ref("deck_notes") }}
            union all
            select period, province, deck, event, use_of_deck, null, 0, {{ oldest_age }}, effect, note from {{ ref("period_notes") }}
        ) as all_notes using (period, deck, event, use_of_deck)
        where (all_notes.sex is null or sources.sex in ('both', all_notes.sex))
            and sources.age_from <= all_notes.age_to and sources.age_to >= all_notes.age_from
    ) as distinct_notes
    group by period, figure_id, province
),
deck_freedom as (
    select period, year, deck, {{ reported_province() }} as province, sum(areas - 1) as df, bool_and(is_whole) as is_census
    from (
        select period, year, deck, province, count(*) as areas, min(sampled_share) = 1 as is_whole
        from {{ by_period("deck_areas") }}
        group by period, year, deck, province, domain_id
    ) as domains
    {{ for_province_and_all() }}
    group by period, year, deck, {{ reported_province() }}
),
-- Areas less domains, in the smallest deck and round that the figure uses.
freedom as (
    select period, figure_id as sources_id, province, cast(min(df) as integer) as design_df, bool_and(is_census) as is_census
    from {{ ref(sources) }}
    join deck_freedom using (period, deck)
    where use_of_deck = 'any'
    group by period, figure_id, province
)
select
    figure_values.*,
    case when why_withheld is null then value end as estimate,
    value is not null and why_withheld is null and why_no_se is null and not is_ratio_of_one_area as has_se,
    design_df,
    is_census,
    case
        when why_withheld is not null then why_withheld
        when value is null then value_note
        else nullif(concat_ws(
            ' ', value_note, why_no_se, case when is_ratio_of_one_area then 'No standard error: one area cannot show how areas vary.' end, remarks
        ), '')
    end as status_note
from {{ ref("derived_values" if var("derivatives") else "figure_values") }} as figure_values
left join notes using (period, sources_id, province)
left join freedom using (period, sources_id, province)
