"""The words that change what a material's word means, or that tell an element's job or fate.

`words` explains the patterns.
"""

from .words import by_language

WITHOUT_WORDS = by_language(
    en="without w/o excl excluding",
    de="ohne kein keine",
    fr="sans",
    nl="zonder geen",
    es="sin",
    it="senza",
    pt="sem",
    nordic="utan uten uden ilman",
    pl="bez",
    ru="без",
)

NOT_WORDS = by_language(en="no non not", de="nicht", fr="pas", nl="niet", pt="não", nordic="ej ikke", ru="не")

IMITATION_WORDS = by_language(
    en="free look effect imitation colour* color* tone", de="frei *optik *dekor *imitat", nl="vrij"
)
"""After a material, as in "concrete look" or "steel-free", they say that there is none of it."""

WITH_WORDS = by_language(
    en="with incl including for",
    de="mit inkl für",
    fr="avec pour",
    nl="met voor",
    es="con para",
    pt="com",
    nordic="med",
    ru="для",
)

LAYERING_WORDS = by_language(en="on over and plus", de="auf und vor", fr="sur et", nl="op", es="sobre", ru="на")

WEAK_WORDS = by_language(
    en="insul insulated insulating air cavity partition* glazed",
    de="*gedämmt* *dämmend* *dämmeigenschaft*",
    fr="cloison* isolante",
    nl="spouwmuur*",
    it="isolante",
)
"""They name a material only where no other word does: an "insulated concrete partition" is concrete."""

COATING_WORDS = by_language(
    en="paint wallpaper vinyl carpet", de="farbe anstrich lack tapete", fr="peinture", nl="verf", es="pintura"
)
"""A material that begins with one of these is named after its looks, as "Paint - steel blue" is."""

PART_AFTER_WORDS = by_language(
    en="frame frames framed framing lining jamb* architrave* casing trim* mullion* handle* lever* knob* hinge* "
    "hardware ironmongery lock* closer kick* threshold* sill* bead* flashing* skirting* channel* track* lath* "
    "rebar reinforcement",
    de="*zarge* *rahmen* *griff* *drücker* *beschlag* *beschläge *schwelle* *profil *profile *bewehrung*",
    nl="*kozijn* *kruk* *beslag",
    nordic="*karm *karmi *handtag",
    tr="kasa* kolu",
    ja="*枠*",
    zh="*框* *把手*",
)
"""Of the parts that do not make a leaf or a wall, in languages that put the material first: "steel frame"."""

PART_BEFORE_WORDS = by_language(
    fr="cadre* huisserie* dormant* bâti poignée*",
    es="marco* cerco* manilla* herraje*",
    it="telaio controtelaio maniglia",
    pt="batente* caixilho* maçaneta*",
    pl="rama ościeżnic* klamka",
    cs="zárub* rám klika",
    ru="коробк* рама ручк*",
)
"""The same, where the material follows: "cadre en acier"."""

DOOR_WORDS = by_language(
    en="door doors leaf shutter*",
    de="*tür *türe *türblatt* *tor",
    fr="porte vantail",
    nl="*deur",
    es="puerta hoja",
    it="porta anta",
    nordic="*dörr *dør *ovi",
    pl="drzwi",
    cs="dveře",
    ru="двер*",
    tr="kapi*",
    ja="*ドア* *扉*",
    zh="*门*",
)

WINDOW_WORDS = by_language(
    en="window*",
    de="*fenster*",
    fr="fenêtre*",
    nl="raam",
    es="ventana*",
    it="finestr*",
    pt="janela*",
    nordic="*fönster* *vindu* *ikkuna*",
    pl="okn*",
    ru="окн*",
    tr="pencere*",
    ja="*窓*",
    zh="*窗*",
)

STRUCTURE_WORDS = by_language(
    en="core shear retaining foundation* abutment*",
    de="kernwand* stützwand* stützmauer* fundament* massivbau* massivwand*",
    fr="voile soutènement fondation*",
    nl="fundering* keerwand* keermuur*",
    es="contención cimentación",
    it="fondazion*",
    ru="фундамент* подпорн*",
    ja="*耐震壁* *擁壁*",
    zh="*剪力墙* *挡土墙*",
)
"""Of walls whose job takes concrete, or else masonry."""

HOLLOW_WORDS = by_language(
    en="stud* *stud fram* *furring* *firring* sandwich* panel* sheet* clad* corrugated partition* drywall* screen*",
    de="*ständer* *trockenbau* *leichtbau* *paneel* *blech* *fassade*",
    fr="ossature* cloison* panneau* bardage*",
    nl="*systeemwand* *plaat*",
    es="tabique* chapa",
    it="pannell* lamiera",
    ru="сэндвич* панел* каркас*",
)
"""Of builds that are far thicker than their boards, sheets or panes."""

DEMOLITION_STEMS = by_language(
    en="demol",
    de="abbruch abgebrochen abzubrechen abriss",
    fr="démoli",
    nl="sloop slopen",
    es="derrib",
    nordic="rivning rives purettava",
    pl="wyburz",
    ru="снос снес демонт",
    ja="解体 撤去",
    zh="拆除",
)
"""Plain starts of words, and no patterns, because a file's text is searched for them."""

STATUS_WORDS = by_language(
    en="*status* state phase* phasing renovation*",
    de="umbau* *zustand *phase",
    fr="état statut",
    nl="*fase",
    es="estado",
    it="stato",
    nordic="fas skede vaihe",
    pl="etap faza",
    ru="стади* статус*",
    ja="*フェーズ*",
    zh="*阶段* *状态*",
)

CREATION_WORDS = by_language(
    en="creat*", de="erstell*", fr="création", nl="gemaakt aangemaakt", es="creación", it="creazione", ru="возвед*"
)

NOTHING_WORDS = by_language(
    en="none no false n/a unset notknown undefined 0 -1 -",
    de="keine keiner nein",
    fr="aucun aucune",
    nl="geen",
    es="ninguno ninguna",
    it="nessuno nessuna",
    pt="nenhum nenhuma",
    nordic="ingen",
    pl="brak",
    ru="нет",
    ja="なし",
    zh="无",
)
"""What exporters write for a property that has no value."""
