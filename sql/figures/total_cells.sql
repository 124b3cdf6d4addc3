-- One row is a province's cell in a total, with the `weight` that it has there. That is 1, but in a total by age it
-- also spreads the grouped and unknown ages, as the steps `age_weights` and `day_weights` say.
{{ config(key=["period", "total_id", "year", "province_id", "cell_id"]) }}
with totals as (
    select distinct period, total_id, {{ total_columns() }} from {{ ref("figure_parts") }}
),
kinds as (
    select distinct
        period, year, cell_id, deck, event, tally, detail, band_from, band_to, is_spread,
        least(band_to, case when event in ('birth', 'stillbirth') and band_from < 50 then 49 else 99 end) as last_shared,
        {% if var("by") %}
        breakdown, category as cell_category,
        {% endif %}
        case year when first_year then 'first' when last_year then 'last' end as round_of_cell
    from {{ by_period("cells") }}
    join {{ ref("periods") }} using (period, year)
    {% if var("by") %}
    join {{ ref("cell_categories") }} using (period, year, cell_id)
    {% endif %}
),
-- Which cells a total can take is the same in every province.
members as (
    select distinct period, total_id, year, cell_id, basis, sex as asked_sex, by_age, age_from, age_to, days, last_shared
    from totals
    join kinds using (period, {{ "breakdown, cell_category, " if var("by") else "" }}deck, event, tally)
    where case
            when not by_age then true
            when is_spread then band_from <= age_to and last_shared >= age_from
            else band_from >= age_from and band_to <= age_to
        end
        and case
            when parity = '4+' then detail = 'parity 4+'
            when parity = 'known' then detail in ('parity 1-3', 'parity 4+')
            when days = '0-6' then detail = '0-6 days'
            when days = '0-27' then detail in ('0-6 days', '7-27 days', '0-27 days')
            when days = '28+' then detail = '28+ days'
            when maternal then detail = 'maternal'
            else true
        end
        and (round is null or round = round_of_cell)
)
select
    period, total_id, year, province_id, province, cell_id, total, sample_count,
    case
        when not by_age then 1
        when days = '0-6' then age_weight * week_weight
        when days is not null then age_weight * days_weight
        -- A group that nothing could be spread over is shared out by its years, up to age 99, or 49 for mothers.
        when is_spread then age_weight * (least(last_shared, age_to) - greatest(band_from, age_from) + 1) / (last_shared - band_from + 1)
        else age_weight
    end as weight
from {{ by_period("age_weights") }}
left join (
    select period, year, province_id, basis, cell_id, asked_sex, days_weight, week_weight from {{ by_period("day_weights") }}
) as infants using (period, year, province_id, basis, cell_id, asked_sex)
join members using (period, year, cell_id, basis, asked_sex)
where case when not by_age then own_share = 1 when is_spread then age_weight > 0 else true end
