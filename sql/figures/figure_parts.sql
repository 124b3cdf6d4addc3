-- One row is a total that enters a term of a figure, for the figures that a period's data support.
-- @step
-- @by last_year
with parts as (
    select
        first_year, last_year, figure_id, series, basis, indicator, multiplier, interval_scale, is_optional,
        figure.sex as figure_sex,
        figure.age_from as figure_age_from,
        figure.age_to as figure_age_to,
        term_from as term,
        sign,
        event,
        subset,
        case
            when event = 'population' then 'PC'
            when series = 'CD' or subset like '%in dual areas' then 'AN'
            else series
        end as deck,
        case subset when 'listed in dual areas' then series when 'estimated in dual areas' then 'CD' else 'all' end
            as tally,
        coalesce(part.sex, figure.sex) as sex,
        ages <> 'any' as by_age,
        case ages when 'group' then term_from when 'fixed' then part.age_from else 0 end as age_from,
        case ages when 'group' then term_to when 'fixed' then part.age_to else 999 end as age_to,
        bool_or(sign = 0) over same_figure as is_ratio,
        bool_or(event <> 'population') over same_figure as has_events
    from candidate_figures as figure
    join indicator_parts as part using (indicator)
    window same_figure as (partition by first_year, last_year, figure_id)
),
judged as (
    select
        parts.*,
        coalesce(
            case sex
                when 'male' then has_males
                when 'female' then has_females
                else has_both_sexes or event = 'birth' or (event = 'death' and not is_ratio)
                    or subset like '%in dual areas'
            end
            and (basis = 'de facto' or round_has_residence)
            and (has_events or series = 'CS')
            and case
                when subset like '%parity%' then has_parity
                when subset like '%in dual areas' then series <> 'CD' and basis = 'de facto'
                when subset like '%year' then first_year < last_year
                when event = 'population' and sign = 0 and not by_age then has_all_ages and has_both_sexes
                else true
            end
            and youngest is not null,
            false
        ) as is_recorded,
        not by_age or coalesce(
            starts and ends and (has_all_ages or (age_from >= youngest and age_to <= oldest)), false
        ) as has_its_ages
    from parts
    left join period_contents using (first_year, last_year, deck, event)
    left join (select first_year, last_year, deck, event, age as age_from, true as starts from age_cuts) as lower_cut
        using (first_year, last_year, deck, event, age_from)
    left join (select first_year, last_year, deck, event, age - 1 as age_to, true as ends from age_cuts) as upper_cut
        using (first_year, last_year, deck, event, age_to)
),
whole_figures as (
    select
        judged.*,
        bool_and(is_recorded and (has_its_ages or is_optional))
            over (partition by first_year, last_year, figure_id) as is_supported
    from judged
)
select whole_figures.*
from whole_figures
-- An optional term that loses its denominator here is skipped later, with a note if it holds births.
where is_supported and (has_its_ages or sign <> 0)
