-- One row is a figure in a province or All: its estimate unless withheld, its degrees of freedom and its note.
-- A withheld figure's note gives only the reasons for that.
-- @step
with findings as (
    select distinct first_year, last_year, figure_id, province, effect, note
    from figure_sources
    join period_findings using (first_year, last_year, deck, event, use_of_deck)
),
notes as (
    select
        first_year, last_year, figure_id, province,
        string_agg(note, ' ' order by note) filter (where effect = 'no estimate') as why_withheld,
        string_agg(note, ' ' order by note) filter (where effect = 'no se') as why_no_se,
        string_agg(note, ' ' order by note) filter (where effect = 'remark') as remarks
    from findings
    group by first_year, last_year, figure_id, province
),
freedom as (
    select first_year, last_year, figure_id, province, min(df) as df
    from figure_sources
    join deck_freedom using (first_year, last_year, deck)
    where use_of_deck = 'any'
    group by first_year, last_year, figure_id, province
)
select
    first_year,
    last_year,
    figure_id,
    province,
    interval_scale,
    case when why_withheld is null then estimate end as estimate,
    estimate is not null and why_withheld is null and why_no_se is null as has_se,
    df,
    sample_events,
    case
        when why_withheld is not null then why_withheld
        when estimate is null then value_note
        else nullif(concat_ws(' ', value_note, why_no_se, remarks), '')
    end as note,
    simulated
from figure_values
join period_rounds using (first_year, last_year)
left join notes using (first_year, last_year, figure_id, province)
left join freedom using (first_year, last_year, figure_id, province)
