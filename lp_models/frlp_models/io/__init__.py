"""Files: JSON, tables and the user's scripts.

A table is read in steps. `csv_files` or `workbooks` cuts a file into rows of text, `tables` finds
the header and the rows under it, and `table_numbers` reads their numbers exactly.
`function_columns` and `function_tables` then make functions of them.
"""
