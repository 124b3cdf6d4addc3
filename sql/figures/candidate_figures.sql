-- One row is a term of a figure that a period might support. Most figures have one term. A sum of rates, such as
-- total fertility, has one for each age group of mothers, and its first and last are optional.
{{ config(key=["period", "figure_id", "term"]) }}
with recorded_groups as (
    select
        period, series, event as age_grouping, age as term_from,
        lead(age) over (partition by period, deck, event order by age) - 1 as term_to
    from {{ ref("age_cuts") }}
    join {{ deck_kinds() }} using (deck)
    where event <> 'birth' or age between 10 and 55
),
fixed_groups (age_grouping, term_from, term_to) as (
    values ('none', 0, {{ oldest_age }}), ('broad', 1, 14), ('broad', 15, 44), ('broad', 45, {{ oldest_age }})
    {% for age in range(10, 55, 5) %}, ('summed', {{ age }}, {{ age + 4 }}){% endfor %}

),
age_groups as (
    select * from recorded_groups where term_to is not null
    union all
    select period, series, fixed_groups.*
    from {{ ref("periods") }}
    cross join fixed_groups
    cross join (values ('LR'), ('CS'), ('CD')) as all_series (series)
    where year = last_year
),
terms as (
    select
        period, series, basis, indicator, sex, term_from, term_to,
        case when age_grouping not in ('none', 'summed') then term_from end as age_from,
        case when age_grouping not in ('none', 'summed') then term_to end as age_to,
        age_grouping = 'summed' and term_from in (10, 50) as is_optional
    from age_groups
    join {{ ref("indicators") }} using (age_grouping)
    cross join (values ('both'), ('male'), ('female')) as sexes (sex)
    cross join (values ('de facto'), ('de jure')) as bases (basis)
    where (by_sex or sex = 'both') and (basis = 'de facto' or series = 'CS')
        {% for column in ["series", "basis", "indicator", "sex"] if var(column) %}
        and {{ column }} in {{ var(column) | literal }}
        {% endfor %}
)
select
    *,
    cast(dense_rank() over (partition by period order by series, basis, indicator, sex, age_from) as integer) as figure_id,
    term_from as term
from terms
