"""The editor: a local web server and its page. It holds no planning logic, which is all in `bim_bspo.workbench`.

document  what the user has decided: files, settings and stations. An edit makes a new one.
engine    answers questions about a document; `views`, `form` and `downloads` shape its answers, and
          `controls` words each cure for this page
worker    runs the engine in a process of its own, which can be stopped, and can crash, without harm
session   the history of documents, for undo and redo, and the one job that may run at a time
saving    the folder of `open --save`, and `saved` reads it back
server    the routes; `guard` lets only our own page use them, and `uploads` stores what is dropped
scratch   the temporary folder for that, and its removal however the editor ends
static/   the page, as plain JavaScript modules
"""
