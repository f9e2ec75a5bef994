"""The words by which materials and elements are known, in the main languages of BIM.

Each is a pattern for one whole word of a name, or for the whole name: `*` stands for any text and `?` for one
character. Case and accents do not matter. Chinese and Japanese put no spaces between words, so theirs have a `*`
at each end. The lists are model-written, and no native speaker has checked them.
"""


def by_language(**lists: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(word for words in lists.values() for word in words.split()))


# The first class that fits wins: "metal stud" is a partition, "glass wool" insulation, "concrete block" masonry.
# The class is the key's last word.
MATERIAL_WORDS = {
    "coated_glass": by_language(
        en="lowe low?e* *?low?e* *coated?gla* *solar?control*",
        de="*sonnenschutz*glas* *wärmeschutz*glas*",
        fr="*faible?émiss*",
        nl="*hr+* *hr?+*",
        es="*bajo?emisiv* *baja?emisiv*",
        it="*basso?emissiv* *bassoemissiv*",
        pt="*baixo?emissiv*",
        nordic="energiglas* energiglass*",
        pl="niskoemisyjn*",
        ru="низкоэмиссион*",
    ),
    "insulating glass": by_language(
        en="*insulat*?gla*", nl="*isolatiegla*", es="*vidrio?aislante*", it="*vetro?isolante*"
    ),
    "roofing finish": by_language(de="*dachziegel* *ziegeldach* *dachstein*", nl="dakpan*"),
    "plastic partition": by_language(zh="*塑钢*"),
    "insulating masonry": by_language(de="*dämmziegel* *dämmstein* *dämmbeton* *dämmmauerwerk*"),
    "reinforced concrete": by_language(en="*reinforced?concrete*", de="*faserbeton*"),
    "insulation": by_language(
        en="*insulat* *wool* *fib???glass* *fib??glass* *polystyr* eps xps pir pur air *cavity *membra* *vapor* "
        "*vapour* *foil* *mineral?fib* *foam* insul",
        de="*wolle* *dämm* *daemm* luft *luftschicht* *folie* wd wdvs *mineralfaser* *schaumglas*",
        fr="*isolant* *isolati* laine*",
        nl="wol steenwol glaswol lucht *spouw*",
        es="aisla* lana poliestireno* poliuretan* aire",
        it="isolament* coibent* polistirene intercapedine aria",
        pt="isolamento *lã?de?*",
        nordic="*isolering* isolasjon* *mineralull* *mineraluld* *stenull* *glasull* *steinull* *glassull* *stenuld* "
        "*glasuld* *eriste* *mineraalivilla* *lasivilla* *kivivilla* luftspalt*",
        pl="*izolac* wełn* styropian* pustka",
        cs="*minerální?v* vzduch*",
        ru="утеплит* *изоляц* *вата пенополи* пеноплэкс* воздуш* мембран*",
        tr="*yalıtım* *yünü *izolasyon*",
        ja="*断熱* *ウール* *空気*",
        zh="*保温* *岩棉* *玻璃棉* *聚苯* *空气*",
    ),
    "partition": by_language(
        en="stud studs studwork *metalstud* *furring* *firring* *gyp* *plasterboard* *plaster?board* *drywall* "
        "*dry?wall* gwb gib *partition*",
        de="*gips* *trockenbau* *ständer* *staender* *leichtbau* gk gkb gkf",
        fr="*plâtre* *placo* *cloison* *ba13* *ba?13* *ossature*",
        nl="*systeemwand* hsb",
        es="yeso* pladur* tablaroca durlock",
        it="*cartongesso* gesso",
        pt="acartonado*",
        nordic="*kipsi* *stålregel* *stålregl* *stålstender* *teräsranka*",
        cs="*sádro* sdk",
        ru="*гипс* гкл* гвл* гсп аквапанел*",
        tr="alçı*",
        ja="*石膏* *せっこう* *軽鉄*",
        zh="*轻钢龙骨*",
    ),
    "glass": by_language(
        en="*glas* *glaz*",
        fr="*verre* *vitr*",
        es="vidri* cristal* acristal*",
        it="vetr*",
        pt="vidro*",
        nordic="lasi*",
        pl="szkł* szkl* szyb*",
        cs="sklo* sklen* proskl*",
        ru="стекл* остекл* витраж*",
        tr="cam camı camlı",
        ja="*ガラス* *硝子*",
        zh="*玻璃*",
    ),
    "masonry": by_language(
        en="*brick* *mason* *block* cmu blk aac *stone* *aerated*",
        de="*ziegel* *mauerwerk* *stein* *klinker* *porenbeton* *leichtbeton* *gasbeton* ytong poroton",
        fr="*brique* *parpaing* *maçon* *pierre* agglo *cellulaire*",
        nl="*steen* *metselwerk* *cellenbeton*",
        es="ladrillo* bloque* mamposter* piedra* albañiler*",
        it="matton* lateriz* muratur* blocc* pietra tufo",
        pt="tijol* alvenaria* bloco* pedra*",
        nordic="tegel tegelv* tegels?e* tegelm* tegelf* tegl* *mursten* *murverk* *murværk* *lättbetong* "
        "*letbeton* *lettbetong* leca* *tiili* *harkko* *natursten* *kalksandsten*",
        pl="cegł* pustak* blocz* silikat* *gazobeton* *komórkow* kamie* murowan*",
        cs="cihl* cihel* zdiv* tvárnic* *pórobeton* kámen porotherm*",
        ru="кирпич* *блок* кладк* камен* газобетон* пенобетон* газосиликат* керамзитобетон*",
        tr="tuğla* *gazbeton* *gaz?beton* briket* bims* taş taşı",
        ja="*レンガ* *れんが* *煉瓦* *ブロック* *石材* alc",
        zh="*砖* *砌* *加气*",
    ),
    "concrete": by_language(
        en="*concret* *precast* *in?situ* *insitu* conc rcc *hollow?core*",
        de="*beton* stb",
        fr="hourdis",
        nl="*breedplaat* *kanaalplaat* welfsel*",
        es="hormigón*",
        it="calcestruzz* cls *cemento?armato*",
        pt="betão",
        nordic="btg",
        pl="żelbet*",
        ru="*бетон* жб *ж/б*",
        ja="*コンクリート* rc",
        zh="*混凝土* *砼*",
    ),
    "metal": by_language(
        en="*metal* *steel* *alumin* iron",
        de="*stahl* *blech*",
        fr="*acier*",
        nl="*staal* *stalen* metaal*",
        es="acero* chapa",
        it="acciaio* allumini* lamiera",
        pt="aço",
        nordic="stål stålplåt* stålplade* stålplate* ståldör* teräs teräslevy* teräsov* pelti* alumiini*",
        pl="stal stalow* blach*",
        cs="ocel* plech* hliník* kov kovov*",
        ru="стал* металл* алюмин*",
        tr="çelik* alüminyum*",
        ja="*鋼* *鉄* *金属* *アルミ* *スチール* *メタル* *ステンレス*",
        zh="*钢* *铝*",
    ),
    "wood": by_language(
        en="*wood* *timber* *lumber* osb mdf clt oak pine birch beech walnut cherry maple mahogany teak spruce "
        "glulam chipboard",
        de="*holz* eiche buche fichte *spanplatte*",
        fr="*bois*",
        nl="*hout*",
        es="madera* contrachapad*",
        it="legn* compensat*",
        pt="madeira*",
        nordic="trä *limträ* *träregel* træ* *limtre* *massivtre* *treverk* *kryssfiner* *krydsfiner* puu* *vaneri*",
        pl="drewn* sklejk*",
        cs="dřev* překližk*",
        ru="дерев* древес* фанер* брус*",
        tr="ahşap* kontrplak*",
        ja="*木* *合板*",
    ),
}

FINISH_WORDS = by_language(
    en="*carpet* tile* tiling vinyl* lino* parquet* flooring screed* topping plaster plastering render* paint* finish* "
    "primer adhesive terrazzo epoxy ceramic*",
    de="*teppich* *fliese* *parkett* *estrich* putz *innenputz* *außenputz* *gipsputz* *belag* *anstrich* laminat",
    fr="moquette* carrelage* chape* enduit* peinture* revêtement*",
    nl="*tapijt* *tegels* tegelwerk *dekvloer* stuc* *afwerk* verf",
    es="moqueta* baldosa* azulejo* cerámic* recrecido* enlucido* enfoscado* pintura* acabado*",
    it="piastrell* massetto* intonac* pittura* finitura* gres",
    pt="carpete* contrapiso* betonilha* reboco* acabamento*",
    nordic="*matta *teppe *tæppe *matto kakel* fliser puts puss puds *avjämning* *påstøp* *tasoite* *rappaus*",
    pl="wykładzin* płytki wylewk* jastrych* tynk* farba",
    cs="koberec* dlažb* potěr* omítk* nátěr* mazanin*",
    ru="ковр* ковер плитка линолеум* паркет* ламинат* стяжк* штукатур* краск* грунтовк* клей отделк* праймер*",
    tr="halı* seramik* fayans* parke* şap sıva* boya* kaplama*",
    ja="*カーペット* *タイル* *フローリング* *モルタル* *塗装* *仕上* *畳*",
    zh="*地毯* *瓷砖* *地砖* *砂浆* *抹灰* *涂料* *面层* *找平*",
)
"""Of the thin layers that lie on a wall or a floor, and bear nothing."""

WALL_WORDS = by_language(
    en="wall walls *drywall* partition* facade* blockwork brickwork",
    de="*wand *wände *mauer *fassade",
    fr="mur murs cloison* voile",
    nl="*muur *gevel",
    es="muro* pared* tabique* fachada*",
    it="parete pareti tramezz* facciata",
    nordic="*vägg *vegg *væg *seinä",
    pl="ścian*",
    cs="stěn* zeď příčk*",
    ru="стен стена стены перегородк*",
    tr="duvar*",
    ja="*壁* *間仕切*",
    zh="*墙* *牆*",
)

SLAB_WORDS = by_language(
    en="floor floors slab* roof* deck",
    de="*decke *boden *bodenplatte *dach",
    fr="dalle* plancher* sol toit*",
    nl="*vloer *dak",
    es="forjado* losa* suelo* cubierta*",
    it="solaio solai soletta pavimento tetto",
    pt="laje* piso* telhado*",
    nordic="*bjälklag *dekke *dæk *golv *gulv *pohja *laatta tak",
    pl="strop* podłog*",
    cs="podlah* střech*",
    ru="перекрыти* кровл* крыш* пол",
    tr="döşeme* çatı*",
    ja="*スラブ* *床* *屋根*",
    zh="*楼板* *屋顶* *屋面*",
)

CEILING_WORDS = by_language(
    en="ceiling*",
    de="*unterdecke *abhangdecke *rasterdecke *abgehängte?decke*",
    fr="*plafond*",
    es="techo* *cielo?raso* cielorraso*",
    it="*soffitt*",
    pt="teto tecto forro",
    nordic="undertak innertak himling *loft alakatto",
    pl="sufit*",
    cs="podhled*",
    ru="потол*",
    tr="tavan*",
    ja="*天井*",
    zh="*吊顶* *天花*",
)

FITTING_WORDS = by_language(
    en="furniture cabinet* cupboard* wardrobe* shel* casework locker* blind* curtains sign* mirror* radiator* mounted "
    "light* lamp* fan railing* handrail* sweep tree* shrub* rpc clearance* opening*",
    de="*schrank *regal *möbel *leuchte *heizkörper *geländer *öffnung baum",
    fr="armoire* meuble* luminaire*",
    nl="*kast *meubel*",
    es="armario* mueble* luminaria*",
    it="armadi* arred*",
    ru="шкаф* мебел* светильник* ограждени*",
    ja="*家具* *棚* *照明*",
    zh="*柜* *灯*",
)
"""Of things that may have the shape and the material of a wall or a floor, and are neither."""
