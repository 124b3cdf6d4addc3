-- One row is a deck, with the system that an area needs to be in it and the series that it gives.
-- @step
select deck, needs, series
from (values ('PC', 'CS', 'CS'), ('LR', 'LR', 'LR'), ('CS', 'CS', 'CS'), ('AN', null, 'CD'))
    as listed (deck, needs, series)
