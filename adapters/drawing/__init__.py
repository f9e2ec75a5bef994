"""Each storey as plain shapes on paper, which the report, the editor, the PDF and the DXF all render.

shapes, styles  what a drawing is made of, and the pen of each layer
view            from the site's metres to paper: the turn, the scale and the window
section         what a cut through a storey meets: rooms, walls, doors and grid lines
exclusions      the rooms that the settings exclude, which are still drawn
channels        whether to show a station's channel
lettering       labels that keep clear of each other
base_plan       a storey without stations, from a `Site` alone
setting_out     the measurements that fix a station
stations        the marker of each kind of station
cables          the cable routes on a storey
routes          a mesh's routes on a storey
legend          the keys to those three
stack           all storeys at once, as a riser diagram
ceiling_plan    a storey with its stations, and the detail of one station
svg             shapes and pens as SVG and CSS
"""
