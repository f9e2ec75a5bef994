import pytest

from bim_bspo import Settings
from bim_bspo.model.building import Construction, Layer
from bim_bspo.model.substance import class_of_name, is_finish
from bim_bspo.support.naming import has_word

NAMES = {
    "concrete": "Concrete, Cast-in-Place|Stahlbeton|Béton armé|Gewapend beton|J_ExtConcrete|HORMIGON ARMADO|"
    "Calcestruzzo|Betão armado|Betong|Teräsbetoni|Żelbet|Železobeton|ЖЕЛЕЗОБЕТОН|BETONARME|鉄筋コンクリート|钢筋混凝土",
    "masonry": "Concrete Block|Kalksandstein|Porenbeton|Brique creuse|Maçonnerie|baksteen|Ladrillo|Mattoni|Tijolo|"
    "Tegel|Cegła pełna|Cihla|Кирпич керамический|TUĞLA|レンガ|加气混凝土砌块",
    "partition": "Metal - Stud Layer|Gipskarton|Plaque de plâtre|Gipsplaat|Metall-Ständerwand|Placa de yeso|"
    "Cartongesso|Kipsilevy|Sádrokarton|Гипсокартон|ALÇIPAN|石膏ボード",
    "insulation": "Glass wool|Steinwolle|Dämmung|Laine de verre|steenwol|Air|Lana de vidrio|Wełna mineralna|Утеплитель|"
    "Taş yünü|グラスウール|玻璃棉",
    "glass": "Glazing|Isolierverglasung|Vitrage|Insulating glass|Vidrio|Vetro|Szkło|Стекло|Cam|ｶﾞﾗｽ|钢化玻璃",
    "coated_glass": "Low-E glass|Sonnenschutzglas|HR++ glas",
    "wood": "Plywood|Holz|Bois|Hout|Madera|Legno|Trä|Drewno|Dřevo|Дерево|Ahşap|木材",
    "metal": "Steel sheet|Stahlblech|Acier|Staal|Acero|Aço|Stål|Сталь|Çelik",
    None: "Default Wall|Studio white|Stair|Lower wall|Toilet stall|Camera|Track|",
}


@pytest.mark.parametrize("expected", NAMES)
def test_material_names_in_any_language_case_and_accents(expected):
    assert {name: class_of_name(name) for name in NAMES[expected].split("|") if class_of_name(name) != expected} == {}


def test_room_words():
    stairs = [
        "MERDİVEN",
        "yangın merdiveni",
        "Лестничная клетка",
        "Escalera 2",
        "Klatka schodowa",
        "楼梯间",
        "Trapphus",
    ]
    shafts = ["ŞAFT", "saft", "Cavedio", "Šachta", "强电井", "Hiss"]
    for names, words in ((stairs, Settings().stair_words), (shafts, Settings().shaft_words)):
        assert [name for name in [*stairs, *shafts, "Salon", "Büro"] if has_word(words, name)] == names


@pytest.mark.parametrize(
    ("layers", "expected"),
    [
        ([("Generic", 0.003)], True),
        ([("Oak parquet", 0.02)], True),
        ([("Tiles", 0.01), ("Screed", 0.06), ("EPS", 0.05)], True),
        ([("Plywood", 0.028)], False),
        ([("Steel deck", 0.002)], False),
        ([("Tiles", 0.01), ("Concrete", 0.12)], False),
    ],
)
def test_a_finish_is_told_from_a_floor(layers, expected):
    construction = Construction("slab", "Type A", tuple(Layer(*each) for each in layers))
    assert is_finish(construction, sum(width_m for _, width_m in layers)) == expected
