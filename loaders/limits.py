"""Sizes past which an input is refused. A national round is 170 MB of CSV and 5 million cells of cards."""

FILE_BYTES = 16 * 10**9
# Workbooks, Stata and SPSS files are read whole into memory.
IN_MEMORY_FILE_BYTES = 2 * 10**9
WORKBOOK_EXPANDED_BYTES = 2 * 10**9
# Real workbooks expand 5 to 30 times. Small ones may expand as they like.
WORKBOOK_EXPANSION = 200
WORKBOOK_FREE_BYTES = 50 * 10**6
SHEET_CELLS = 60 * 10**6
# So many cells cost too little to guard against, however small the file is or however few are filled.
SHEET_FREE_CELLS = 10**6
CELL_CHARACTERS = 10_000
LINE_CHARACTERS = 1_000_000
MAPPING_BYTES = 10**7
ROWS_LISTED_FOR_A_CAUSE = 100_000
