-- One row is a way in which a figure draws on a deck. It decides the figure's notes and degrees of freedom.
{{ config(key=["period", "figure_id", "deck", "event", "use_of_deck"]) }}
with uses as (
    select
        period, figure_id, deck, event,
        case kind
            when 'any' then 'any'
            when 'sex' then case when sex <> 'both' then 'by sex' end
            when 'basis' then nullif(basis, 'de facto')
            when 'age' then case when by_age then concat(basis, ' by age') end
            when 'days' then case when days is not null then concat_ws(' ', basis, sex, case days when '0-6' then 'by week' else 'by days' end) end
        end as use_of_deck
    from {{ ref("figure_parts") }}
    cross join (values ('any'), ('sex'), ('basis'), ('age'), ('days')) as kinds (kind)
)
select distinct * from uses where use_of_deck is not null
