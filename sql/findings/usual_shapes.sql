-- One row is a sex, a month or an age group by its first age, with a rough guide to how many people and events it holds.
-- The guide only says whether an empty group is odd. `people_share` is about the least that populations have.
-- The rates, for each person, are round figures for a life expectancy near 60 and total fertility near 3.5.
-- Where the level of a rate is lower, it falls furthest among the young.
{{ config(key=["dimension", "part"]) }}
select
    dimension, part, dimension = 'age' and part < 25 as is_young,
    {% for column in ["people_share", "death_rate", "birth_rate"] %}
    cast({{ column }} as double precision) as {{ column }}{{ "," if not loop.last else "" }}
    {% endfor %}
from (values
    ('age', 0, 0.008, 0.06, 0),
    ('age', 1, 0.03, 0.005, 0),
    ('age', 5, 0.035, 0.0012, 0),
    ('age', 10, 0.035, 0.001, 0),
    ('age', 15, 0.035, 0.0015, 0.035),
    ('age', 20, 0.035, 0.002, 0.09),
    ('age', 25, 0.04, 0.0025, 0.095),
    ('age', 30, 0.04, 0.003, 0.075),
    ('age', 35, 0.03, 0.004, 0.045),
    ('age', 40, 0.025, 0.005, 0.015),
    ('age', 45, 0.02, 0.007, 0),
    ('age', 50, 0.016, 0.01, 0),
    ('age', 55, 0.013, 0.015, 0),
    ('age', 60, 0.011, 0.023, 0),
    ('age', 65, 0.007, 0.035, 0),
    ('age', 70, 0.004, 0.055, 0),
    ('age', 75, 0, 0.085, 0),
    ('age', 80, 0, 0.13, 0),
    ('age', 85, 0, 0.2, 0),
    {% for month in range(12) %}('month', {{ month }}, 1, 0, 0), {% endfor %}

    ('sex', 0, 1, 0, 0), ('sex', 1, 1, 0, 0)
) as listed (dimension, part, people_share, death_rate, birth_rate)
