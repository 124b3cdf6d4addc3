-- One row is a test whose failure puts a note on figures, or withholds them. The notes of `estimates` and the view
-- `checks` both come from here. sql/macros/findings.sql says what each column means.
{{ config(key=finding_key) }}
{% for step in ["design", "card", "content", "area", "factor", "match", "place", "part", "doubling"] %}
{{ "union all " if not loop.first else "" }}select * from {{ ref(step ~ "_tests") }}
{% endfor %}
