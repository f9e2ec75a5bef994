"""The drawing set as a vector PDF.

document       the sheets, in order
pages          what the cover and the schedules say
text           headings, paragraphs and tables
title_block    the border, the legend, the scale bar, north and the title block
painter        shapes on a page
fonts          a font for every script
right_to_left  Arabic and Hebrew in the order and the forms in which they are drawn
"""
