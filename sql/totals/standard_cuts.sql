-- One row is an age at which a standard group begins: 0, 1-4, 5-9 ... 85+. 1000 closes the last.
-- @step
select age
from (
    values (0), (1), (5), (10), (15), (20), (25), (30), (35), (40), (45), (50), (55), (60), (65), (70), (75),
        (80), (85), (1000)
) as cuts (age)
