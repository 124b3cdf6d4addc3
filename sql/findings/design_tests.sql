-- One row is a test of a round's design: that each stratum can be raised, and each domain has a variance.
{{ config(key=finding_key) }}
select {{ test(
    "'stratum_without_area'", "is_covered is null",
    effect="'no estimate'", event="cast(null as text)", stratum_id="stratum_id", detail="deck",
    denominator="count(*) over (partition by year, deck)",
) }}
from {{ ref("round_strata") }}
cross join {{ deck_kinds() }}
left join (select distinct year, deck, stratum_id, true as is_covered from {{ ref("deck_areas") }}) as covered
    using (year, deck, stratum_id)

union all
select {{ test(
    "'single_area_domain'", "count(deviation_scale) = 0",
    effect="'no se'", area_id="min(area_id)", event="null", detail="domain",
    denominator="count(*) over (partition by year, deck)",
) }}
from {{ ref("deck_areas") }}
group by year, province_id, domain, deck

union all
select {{ test("'later_extension'", "true", area_id="area_id", event="null") }}
from {{ ref("round_areas") }}
cross join {{ deck_kinds() }}
where extended_on >= starts_on + interval '1 year' and {{ area_is_in_deck() }}

union all
select {{ test("'no_design'", "true", province_id="null", deck="null", event="null") }}
from {{ source("rounds") }}
join {{ source("designs") }} using (design_id)
where assumed and {{ in_chosen_years("year") }}
