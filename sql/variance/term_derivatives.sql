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
{% if var("by") %}

-- A province that does not report on a category is still in the denominator of All's share of it.
union all
select
    period, figure_id, province, term, numerator_id, denominator_id,
    0, 0, coalesce(by_numerator, 0), coalesce(by_denominator, 0)
from (
    select period, figure_id, term, numerator_id, denominator_id, by_numerator, by_denominator
    from {{ ref("figure_terms") }}
    where province = 'All'
) as nation
join (select period, figure_id, breakdown, category from {{ ref("figures") }} where not is_within_category) as shares using (period, figure_id)
join (select distinct period, province from {{ by_period("round_strata") }}) as provinces using (period)
left join {{ ref("category_provinces") }} as reporting using (period, breakdown, category, province)
where reporting.is_one_area is null
{% endif %}
