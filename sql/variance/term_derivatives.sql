-- One row is a term of a figure in a province, with the derivatives by that province's numerator and denominator:
-- those of the province's own figure, and those of All's. A term with no value has zeros.
{{ config(key=["period", "figure_id", "province", "term"]) }}
select
    period, figure_id, own.province, term, own.numerator_id, own.denominator_id
    {% for scope, terms in {"province": "own", "national": "nation"}.items() %}
    , coalesce({{ terms }}.by_numerator, 0) as {{ scope }}_by_numerator, coalesce({{ terms }}.by_denominator, 0) as {{ scope }}_by_denominator
    {% endfor %}
from {{ ref("figure_terms") }} as own
left join (select * from {{ ref("figure_terms") }} where province = 'All') as nation using (period, figure_id, term)
where own.province <> 'All'
