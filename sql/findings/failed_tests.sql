-- One row is a test that failed. Faults that together cannot move a province's figures by a twentieth do not
-- `matter`: `pgedb check` lists them, and the figures get no note.
{{ config(key=finding_key) }}
select *, sum(share) over (partition by year, check_name, province_id, deck, event) >= 0.05 as matters
from {{ ref("figure_tests") }}
where failed
