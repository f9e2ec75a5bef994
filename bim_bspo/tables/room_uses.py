"""The words that tell what a room or a storey is for. `words` explains the patterns.

A name does not say which language it is in. So a word that means another room elsewhere is listed only in its
compounds: "aula" is a lobby in Finnish, and a classroom in Spanish.
"""

from ..support.naming import excepting
from .words import by_language

WET_WORDS = by_language(
    en="wc wcs toilet* bath baths bathroom* restroom* washroom* lavator* shower* sauna* ensuite rr gents ladies",
    de="bad bäder badezimmer* *dusch* *toilette* *waschraum* sanitär* nassraum* nasszelle* *waschküche* gästebad",
    fr="sdb sde sanitaire* douche* *salle?de?bain* *salle?d?eau*",
    nl="badkamer* *toilet doucheruimte* miva",
    es="baño* aseo* ducha* lavabo*",
    it="bagno bagni docc* antibagno *servizi?igienici*",
    pt="banheiro* lavatório* sanitário* *casa?de?banho* duche*",
    nordic="badrum* baderom* badeværelse* toalett* dusj* kylpyhuone* pesuhuone* suihku*",
    pl="łazienk* toalet* prysznic* natrysk*",
    cs="koupeln* sprch* záchod* umývárn*",
    ru="санузел* туалет* ванная душевая уборная",
    tr="banyo* tuvalet* duş",
    ja="*トイレ* *便所* *浴室* *シャワー* *洗面*",
    zh="*卫生间* *衛生間* *洗手间* *厕所* *廁所* *淋浴*",
)

_PLANT = by_language(
    en="plant plantroom* mech mechanical boiler* chiller* ahu hvac *air?handling* pump generator* transformer* "
    "switchgear switchroom* elec electrical sprinkler* *machine?room*",
    de="technik technikraum* *technikzentrale* haustechnik* heizung* heizraum* heizzentrale* nshv gasverteilung "
    "lüftung* rlt kälte* elektro elt trafo* hausanschluss* *maschinenraum*",
    fr="chaufferie* cta tgbt *local?technique* *locaux?techniques* machinerie*",
    nl="techniek* *technische?ruimte* installatieruimte* stookruimte* meterkast*",
    es="caldera* instalaciones *sala?de?máquinas* *cuarto?técnico*",
    it="caldaia *centrale?termica* *locale?tecnico* *vano?tecnico*",
    pt="caldeira* *casa?de?máquinas* *área?técnica*",
    nordic="teknik teknikrum* teknisk fläktrum* pannrum* ventilasjon* konehuone* lämmönjako*",
    pl="kotłowni* wentylatorowni* maszynowni* techniczne rozdzielni*",
    cs="koteln* strojovn* rozvodn* technická",
    ru="котельн* венткамер* *щитовая насосн* итп",
    tr="kazan tesisat* jeneratör* *teknik?hacim*",
    ja="*機械室* *電気室* *ボイラー*",
    zh="*空调机房* *設備間* *设备间* *配电* *泵房* *锅炉*",
)
PLANT_WORDS = excepting(_PLANT, unless=by_language(en="office* classroom* lab laborator* nursery", de="*büro*"))

_CIRCULATION = by_language(
    en="corridor* hall hallway* lobby foyer* circulation passage* vestibule* landing atrium entrance concourse",
    de="*flur* gang korridor* diele* *eingang* windfang* verkehrsfläche*",
    fr="couloir* dégagement* palier* entrée",
    nl="hal overloop verkeersruimte*",
    es="pasillo* vestíbulo* distribuidor* circulación",
    it="corridoi* disimpegn* atrio ingresso",
    pt="corredor* circulação átrio saguão",
    nordic="entré käytävä* *tuloaula hissiaula pääaula porrasaula kerrosaula",
    pl="korytarz* hol komunikacja",
    cs="chodb* zádveří",
    ru="коридор* холл* вестибюл*",
    tr="koridor* antre* fuaye*",
    ja="*廊下* *ホール* *ロビー* *通路*",
    zh="*走廊* *走道* *过道* *门厅* *大堂*",
)
CIRCULATION_WORDS = excepting(
    _CIRCULATION,
    unless=by_language(
        en="*sport?hall* *sports?hall* *dining?hall* *lecture?hall* *assembly?hall* *concert?hall* *exam?hall* "
        "*exhibition?hall* *banquet?hall* *prayer?hall* *study?hall* *production?hall*"
    ),
)

_COMMS = by_language(
    en="comms comm communication* telecom* telco tele server servers serverroom* idf mdf *data?room* *data?cent* "
    "*it?closet* it?room* *rack?room* *network?room*",
    de="serverraum* edv* datenverteiler* netzwerk* it?raum*",
    fr="serveur* vdi brassage télécom*",
    nl="serverruimte* patchruimte*",
    es="servidor* comunicaciones *sala*?rack* *cuarto*?rack* riti",
    it="ced",
    pt="cpd",
    nordic="serverrum* serverrom* telerum* ikt teletila* palvelin*",
    pl="serwerowni* teletechni*",
    cs="serverovn*",
    ru="серверн* кроссов*",
    tr="sunucu* *sistem?odasi*",
    ja="*サーバ* *通信室*",
    zh="*弱电* *弱電* *网络机房* *通信机房*",
)
COMMS_WORDS = excepting(
    _COMMS,
    unless=by_language(
        en="bike* bicycle* cycle* kitchen* food office* manager* director* classroom* lounge",
        de="*büro* *schulung* *unterricht*",
        fr="bureau vestiaire*",
        es="oficina* aula bicicleta*",
    ),
)

LIFT_WORDS = by_language(
    en="lift lifts elev elevator* hoistway*",
    de="*aufzug* *fahrstuhl*",
    fr="ascenseur*",
    nl="liftschacht*",
    es="ascensor*",
    it="ascensore",
    pt="elevador*",
    nordic="hiss hisschakt* heis heissjakt* hissi*",
    pl="winda windy dźwig*",
    cs="výtah*",
    ru="лифт*",
    tr="asansör*",
    ja="*エレベータ* ev",
    zh="*电梯* *電梯*",
)

TALL_ROOM_WORDS = by_language(
    en="hall atrium auditorium theatre theater cinema gym gymnasium arena nave lecture* foyer lobby",
    de="*halle *saal lichthof",
    fr="amphi* gymnase nef",
    nl="*hal *zaal",
    es="auditorio gimnasio",
    it="palestra atrio",
    ru="*зал атриум",
    ja="*ホール* *体育館*",
    zh="*礼堂* *中庭*",
)
"""Of rooms that may rise through several levels."""

SHAFT_WORDS = by_language(
    en="shaft riser chase duct lift elevator elev",
    de="*schacht aufzug fahrstuhl",
    fr="gaine ascenseur",
    nl="liftkoker",
    es="ascensor patinillo ducto montacargas",
    it="ascensore cavedio montacarichi",
    pt="elevador duto courette",
    nordic="hiss heis hissi *schakt *sjakt *skakt *kuilu hormi",
    pl="winda szyb szacht",
    cs="výtah šachta",
    ru="лифт лифта шахта",
    tr="şaft şaftı asansör",
    ja="ev ps ds eps *シャフト* *昇降路* エレベータ エレベーター",
    zh="*管井* *风井* *电井* *水井* *电梯井* *竖井* *烟道* 电梯",
)

STAIR_WORDS = by_language(
    en="stair*",
    de="*treppe* stiege*",
    fr="escalier*",
    nl="trap trappenhuis",
    es="escalera*",
    it="scala scale vanoscala",
    pt="escada*",
    nordic="trapp trappa trapphus* trapperom* trapperum* porras* portaikko",
    pl="schody schodowa",
    cs="schodiště",
    ru="лестниц* лестничн*",
    tr="merdiven*",
    ja="*階段*",
    zh="*楼梯* *樓梯*",
)

EXTERIOR_WORDS = by_language(
    en="roof balcony terrace patio porch garden courtyard outdoor exterior site",
    de="dach flachdach balkon *terrasse garten",
    fr="toiture balcon jardin",
    nl="dak *terras tuin",
    es="terraza azotea porche",
    it="balcone terrazza terrazzo giardino cortile",
    pt="varanda terraço sacada jardim",
    nordic="balkong altan *terrass parveke terassi",
    pl="taras ogród",
    cs="terasa zahrada střecha",
    ru="балкон терраса кровля крыльцо",
    tr="teras bahçe çatı",
    ja="*バルコニー* ポーチ *テラス* *ベランダ* 屋上",
    zh="*阳台* *露台* 屋面",
)

GROSS_AREA_WORDS = by_language(
    en="gfa *gross?area* *gross?floor* *gross?building*",
    de="bgf",
    fr="shob",
    nl="bvo",
    es="*superficie?construida*",
    it="slp *superficie?lorda*",
    pt="*área?bruta*",
    nordic="bta bruttoareal* bruttoarea bruttoala",
    pl="*powierzchnia?całkowita*",
    cs="hpp",
    tr="*brüt?alan*",
    ja="*延床* *延べ床*",
    zh="*建筑面积*",
)

ROOM_WORDS = by_language(
    en="lobby hall landing machine* equip* motor room rm office",
    de="*raum *zimmer *büro flur",
    fr="palier local salle bureau",
    nl="hal *ruimte",
    es="sala cuarto vestíbulo oficina máquinas",
    it="atrio locale stanza ufficio macchine",
    pt="átrio escritório",
    nordic="*rum *rom *huone *aula *kontor",
    pl="hol pokój pomieszczenie biuro maszynownia",
    cs="hala místnost kancelář strojovna",
    ru="холл тамбур помещение комната кабинет",
    tr="holü oda odası dairesi",
    ja="*ホール* *室",
    zh="*厅* *机房*",
)
"""Beside one of these, a word such as "lift" or "garden" only says what the room is near to or named after."""

BASEMENT_WORDS = by_language(
    en="*basement* cellar",
    de="*keller* untergescho* ug tiefgarage",
    fr="*sous?sol*",
    nl="*kelder*",
    es="sótano*",
    it="interrato",
    pt="subsolo cave",
    nordic="källar* kjeller* kælder* kellari*",
    pl="piwnic*",
    cs="suterén* sklep",
    ru="подвал*",
    tr="bodrum*",
    ja="*地下* *地階*",
)
