"""The report, one HTML file that works offline. `page` fills the templates beside it with:

storeys  each floor's plan, on the `sheet`, with its `heatmap` and `colours`
figures  all floors stacked, the keys, and the curve of a sweep
tables   links explained, and the assumptions

`comparison` is the page of `bim-bspo compare`, in the same style.
"""
