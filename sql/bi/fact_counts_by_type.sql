-- One row is a province, type of area and sex in a round, with its estimated de facto events and people.
-- As in `fact_counts`, any column may be summed over any rows. A round whose areas have no type has no rows.
{{ config(view=true, stored=true, key=["year", "province", "type", "sex"]) }}
select
    year,
    province,
    category as type,
    sex,
    {% for event in ["births", "deaths", "stillbirths"] %}
    {% for series in ["LR", "CS", "CD"] %}
    sum(amount) filter (where series = '{{ series }}' and indicator = '{{ event }}') as {{ series | lower }}_{{ event }},
    {% endfor %}
    {% endfor %}
    sum(amount) filter (where indicator = 'population') as population,
    concat('type=', category) as category_key,
    simulated
from {{ ref("category_counts") }}
where breakdown = 'type'
group by year, province, category, sex, simulated
