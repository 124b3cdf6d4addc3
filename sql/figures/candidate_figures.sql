-- One row is a term of a figure that a period might support. Most figures have one term. A sum of rates, such as
-- total fertility, has one for each age group of mothers, and its first and last are optional.
-- A figure has the same notes and degrees of freedom in every category, so all take those of the first: `sources_id`.
{{ config(key=["period", "figure_id", "term"]) }}
with recorded_groups as (
    select
        period, series, event as age_grouping, age as term_from,
        lead(age) over (partition by period, deck, event order by age) - 1 as term_to
    from {{ ref("age_cuts") }}
    join {{ deck_kinds() }} using (deck)
    {% if var("ages") %}
    where age in {{ (var("ages") + (oldest_age + 1,)) | literal }}
    {% endif %}
),
fixed_groups (indicator, term_from, term_to, is_age_group) as (
    values
    {% set comma = joiner(",\n") %}
    {% for name, indicator in indicator_catalogue().items() %}
        {% if indicator.age_grouping == "none" or indicator.with_all_ages %}
            {{- comma() }}    {{ [name, none, none, false] | literal }}
        {%- endif %}
        {% for first, last in indicator.broad_groups if indicator.age_grouping == "broad" %}
            {{- comma() }}    {{ [name, first, last, true] | literal }}
        {%- endfor %}
        {% for first in range(10, 55, 5) if indicator.age_grouping == "summed" %}
            {{- comma() }}    {{ [name, first, first + 4, false] | literal }}
        {%- endfor %}
    {% endfor %}

),
age_groups as (
    select period, series, indicator, term_from, term_to, true as is_age_group
    from recorded_groups
    join {{ ref("indicators") }} using (age_grouping)
    where term_to is not null and (age_grouping <> 'birth' or (term_from < 55 and term_to >= 10))
        {% if not var("ages") %}
        -- A group such as 50+ has its births, so that they all add up, but no rate: most of its women are too old.
        and (age_grouping <> 'birth' or unit = 'events' or (term_from >= 10 and term_to < 55))
        {% endif %}
    union all
    select period, series, fixed_groups.*
    from {{ ref("periods") }}
    cross join fixed_groups
    cross join (values ('LR'), ('CS'), ('CD')) as all_series (series)
    where year = last_year
),
terms as (
    select
        period, {{ category_columns() }}series, basis, indicator, sex, term_from, term_to,
        case when is_age_group then term_from end as age_from,
        case when is_age_group then term_to end as age_to,
        age_grouping = 'summed' and term_from in (10, 50) as is_optional
    from age_groups
    join {{ ref("indicators") }} using (indicator)
    {% if var("by") %}
    join (select distinct period, breakdown, category from {{ ref("categories") }}) as categories using (period)
    {% endif %}
    cross join (values ('both'), ('male'), ('female')) as sexes (sex)
    cross join (values ('de facto'), ('de jure')) as bases (basis)
    where (by_sex or sex = 'both') and (basis = 'de facto' or series = 'CS')
        {% for column in ["series", "basis", "indicator", "sex"] if var(column) %}
        and {{ column }} in {{ var(column) | literal }}
        {% endfor %}
),
numbered as (
    select
        *,
        cast(dense_rank() over (partition by period order by {{ category_columns() }}series, basis, indicator, sex, age_from) as integer) as figure_id,
        coalesce(term_from, 0) as term
    from terms
)
select
    *,
    {% if var("by") %}
    min(figure_id) over (partition by period, breakdown, series, basis, indicator, sex, age_from) as sources_id
    {% else %}
    figure_id as sources_id
    {% endif %}
from numbered
