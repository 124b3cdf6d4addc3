-- name: has_wider_rights
-- Whether a role can read names or change cards, by whatever route.
select has_any_column_privilege({role}, 'card_identities', 'select')
    or has_any_column_privilege({role}, 'card_identifiers', 'select')
    or has_table_privilege({role}, 'event_cards', 'insert, update, delete, truncate')
