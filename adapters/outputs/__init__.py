"""Results as files and as words.

kinds                                   the one list of outputs
result_json, solution_json, inspection  the JSON of `plan`, `solve` and `inspect`
floor_account                           the part that the first and the last share
schedule, spreadsheet                   the tables of stations and rooms, as CSV
anchors                                 what a station hangs from, and its place in the site's frame
bcf_topics, snapshot                    issues for a coordination tool, each with a small picture
pdf/, dxf, paper                        the drawing set, a CAD file for each storey, and the size of their sheets
report/                                 the HTML report
openintent/                             floors, walls and stations for a Wi-Fi planner
materials, cost                         the bill of materials, and its total
comparison, advice                      the radios side by side, as JSON and as a table; and which to pick
labels                                  plain words for each setting, for the editor and the drawings
findings, wording, units                the answer in sentences, for the terminal and the report alike
station_count                           whether fewer stations would do
basis, rests_on, room_rows              tables of the floor, the readings, the types and the rooms
chances, roles                          how surely sensors connect, and what each station is, in words
"""
