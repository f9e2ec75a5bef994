"""IFC files as text (ISO 10303-21): decoded, checked and edited without respelling a byte.

container   a zip or a wide encoding around the text
scanner     where each entity stands, and whether the text is whole
normalise   a copy that the parser reads without loss; `strings` spells its names
code_pages  which code page the names are in
search      the records that mention a word
references  which entities refer to which, for reading large solids in bulk
splice      edits that leave every other byte as it was
"""
