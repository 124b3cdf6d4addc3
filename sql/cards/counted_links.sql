-- One row is a pair of cards that the estimates count as one event. The argument `doubtful` shows what would
-- happen if the pairs that await review were all accepted, or all rejected.
{{ config(key=["lr_card_id", "cs_card_id"]) }}
select lr_year, lr_card_id, cs_year, cs_card_id, source, probability
{% if var("doubtful") == "accepted" %}
from {{ ref("graded_links") }}
where counted or doubtful
{% elif var("doubtful") == "rejected" %}
from {{ ref("graded_links") }}
where counted and not doubtful
{% else %}
from {{ source("card_links") }}
where status = 'matched'
{% endif %}
