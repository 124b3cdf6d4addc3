-- One row is a stratum in a round. A domain's population and clusters are known only if all its strata give them.
{{ config(key=["year", "stratum_id"]) }}
select
    rounds.year,
    provinces.province_id,
    provinces.province,
    domains.domain_id,
    domains.domain,
    strata.stratum_id,
    strata.stratum,
    strata.population as stratum_population,
    case when count(strata.population) over same_domain = count(*) over same_domain
        then sum(strata.population) over same_domain
    end as domain_population,
    case when count(strata.clusters) over same_domain = count(*) over same_domain
        then cast(sum(strata.clusters) over same_domain as double precision)
    end as domain_clusters,
    strata.clusters as stratum_clusters,
    {{ round_start() }} as starts_on,
    rounds.simulated
from {{ source("rounds") }}
join {{ source("provinces") }} on provinces.design_id = rounds.design_id
join {{ source("domains") }} on domains.province_id = provinces.province_id
join {{ source("strata") }} on strata.domain_id = domains.domain_id
where {{ in_chosen_years("rounds.year") }}
window same_domain as (partition by rounds.year, domains.domain_id)
