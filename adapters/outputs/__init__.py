"""Results as files and as words.

result_json, solution_json, inspection  the JSON of `plan`, `solve` and `inspect`
schedule, spreadsheet                   the tables of stations and rooms, as CSV
bcf_topics                              issues for a coordination tool
pdf/, dxf, paper                        the drawing set, a CAD file for each storey, and the size of their sheets
materials                               the bill of materials
wording, units                          the findings in sentences, for the terminal and the report alike
"""
