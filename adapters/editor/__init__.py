"""The editor: a local web server and its page. It holds no planning logic, which is all in `bim_bspo.workbench`.

document     what the user has decided: files, settings and stations. An edit makes a new one.
answers      questions about a document, and `engine` its edits, with `choices` for those that are lists in the settings
views        what the page draws, with `maps` for its colours, `marks` for what is lit, and the `stack` of storeys
overview     what stands round the plan, with `form`, `comparisons` and `downloads`
controls     puts the page's own words for a setting into each cure
worker       runs the engine in a process of its own, which can be stopped, and can crash, without harm
session      the history of documents, for undo and redo, and the one job that may run at a time
saving       the folder of `open --save`, and `saved` reads it back
server       the routes; `guard` lets only our own page use them, and `uploads` stores what is dropped
scratch      the temporary folder for that, and its removal however the editor ends
static/      the page, as plain JavaScript modules, which `main.js` lists
"""
