-- One row is a total that enters a term of a figure, for the figures that every round of a period supports
-- (docs/method.md#what-a-round-cannot-support). It names the deck, sex and ages of the cells to be summed.
-- Parts that sum the same cells share a `total_id`, so that a denominator of many figures is worked out once.
{{ config(key=["period", "figure_id", "term", "part"]) }}
with parts as (
    select
        period, figure_id, sources_id, term, part, {{ category_columns() }}series, basis, indicator, is_optional,
        sex as figure_sex, age_from as figure_age_from, age_to as figure_age_to,
        in_numerator, sign, event, parity, dual_areas, round, days, maternal, all_categories,
        case when event = 'population' then 'PC' when series = 'CD' or dual_areas is not null then 'AN' else series end as deck,
        case dual_areas when 'listed' then series when 'estimated' then 'CD' else 'cards' end as tally,
        coalesce(part_sex, sex) as sex,
        ages = 'fixed' or (ages = 'group' and term_from is not null) as by_age,
        coalesce(case when ages = 'group' then term_from end, part_age_from) as age_from,
        coalesce(case when ages = 'group' then term_to end, part_age_to) as age_to,
        bool_or(not in_numerator) over same_figure as is_ratio,
        bool_or(event <> 'population') over same_figure as has_events
    from {{ ref("candidate_figures") }}
    join {{ ref("indicator_parts") }} using (indicator)
    window same_figure as (partition by period, figure_id)
),
in_every_round as (
    select
        period, deck, event, round_count,
        bool_and(has_males) as has_males,
        bool_and(has_females) as has_females,
        bool_and(has_males = has_females) as has_both_sexes,
        bool_and(has_parity) as has_parity,
        bool_and(has_days) as has_days,
        bool_and(has_maternal) as has_maternal,
        bool_and(round_has_residence) as has_residence,
        bool_and(has_all_ages) as has_all_ages,
        max(youngest) as youngest,
        min(oldest) as oldest
    from {{ by_period("round_contents") }}
    join {{ ref("periods") }} using (period, year)
    group by period, deck, event, round_count
    having count(*) = round_count
),
judged as (
    select
        parts.*,
        {% if var("by") %}
        case when all_categories then parent_category else event_category end as cell_category,
        is_restricted or all_categories as has_own_cells,
        {% endif %}
        coalesce(
            round_count > 0
            and case sex
                when 'male' then has_males
                when 'female' then has_females
                -- Deaths of one sex give their own total, but no rate for both.
                else has_both_sexes or event in ('birth', 'stillbirth') or (event = 'death' and not is_ratio)
                    or dual_areas is not null or maternal
            end
            and (basis = 'de facto' or has_residence)
            -- Figures of the population alone are in series CS.
            and (has_events or series = 'CS')
            and (parity is null or has_parity)
            and (days is null or has_days)
            and (not maternal or has_maternal)
            and (dual_areas is null or (series <> 'CD' and basis = 'de facto'))
            and (round is null or round_count > 1)
            {% if var("by") %}
            -- Every column of the breakdown must restrict the numerator.
            and (is_restricted or not in_numerator)
            {% else %}
            and not all_categories
            {% endif %}
            -- A crude rate needs people of both sexes and all ages.
            and (event <> 'population' or in_numerator or by_age or round is not null or (has_all_ages and has_both_sexes)),
            false
        ) as is_recorded,
        not by_age or coalesce(
            starts_at_cut and ends_at_cut and (has_all_ages or (age_from >= youngest and age_to <= oldest)), false
        ) as has_its_ages
    from parts
    left join in_every_round using (period, deck, event)
    left join (select period, deck, event, age as age_from, true as starts_at_cut from {{ ref("age_cuts") }}) as lower_cuts
        using (period, deck, event, age_from)
    left join (select period, deck, event, age - 1 as age_to, true as ends_at_cut from {{ ref("age_cuts") }}) as upper_cuts
        using (period, deck, event, age_to)
    {% if var("by") %}
    left join {{ ref("categories") }} using (period, breakdown, category, event)
    {% endif %}
),
in_figure as (
    select *, bool_and(is_recorded and (has_its_ages or is_optional)) over (partition by period, figure_id) as is_supported
    from judged
)
select
    period, figure_id, sources_id, term, part, {{ category_columns() }}series, basis, indicator,
    {% if var("by") %}
    cell_category, has_own_cells, all_categories,
    {% endif %}
    figure_sex, figure_age_from, figure_age_to, is_ratio, is_optional,
    in_numerator, sign, deck, event, tally, sex, by_age, age_from, age_to, parity, round, days, maternal,
    -- A derived quantity can take totals from several periods, which then must not share numbers.
    cast(dense_rank() over ({{ "partition by period order by" if not var("derivatives") else "order by period," }}
        {{ total_columns() }}
    ) as integer) as total_id
from in_figure
-- An optional term that loses its denominator here is skipped later, with a note if it holds births.
where is_supported and (has_its_ages or in_numerator)
