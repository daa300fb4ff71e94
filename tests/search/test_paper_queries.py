"""The worked queries of Hampson (2006), chapter 5, in proteins built from its result tables."""

import random

from reference import all_hits, found, random_text


def embed(make_database, records):
    rng = random.Random(2006)
    proteins = ["".join(random_text(rng, 12) + part for part in parts) + "GG" for parts in records]
    return proteins, make_database([*proteins, random_text(rng, 3000)])


def test_the_query_of_length_40(make_database):
    query = "TALAGNGNAGLSAWYLSMYLHKEAHGRLGFFGFDLQDQCG"
    source = "TALATGNGNAGLSAWYLSMYLHKEAHGRLGFFGFDLQDQCG"  # the query with its deletion undone
    q6scj0 = "TAIATGNGNAGLSAWYLSMYLHKEAWGRLGFFGYDLQDQCG"
    q50257 = "TAIATGNGNAGLSGWYLSMYLHKEAHGRLGFFGYDLQDQCG"
    _, database = embed(make_database, [[q6scj0], [q50257], [source]])
    assert [(hit.protein, hit.errors) for hit in database.match([query], 3)] == [("p2", 1)]
    assert database.match([query], 4)["errors"] == [1, 4, 4]


def test_the_query_of_length_15(make_database):
    query = "QSAQAWAWMGTLQQT"
    texts = ["QSAQAWAWMGAALQAT", "IRATHGALMGTLQQT", "QASQAQAWAAMVTEMQT", "QSGFAWAWLGAALQAT"]
    proteins, database = embed(make_database, [[text] for text in texts])
    hits = database.match([query], 6)
    assert (hits[0].protein, hits[0].matched, hits[0].errors) == ("p0", texts[0], 3)
    assert found(hits) == all_hits([query], [6], proteins)
    assert len(hits) >= 3


def test_three_queries_with_their_own_errors(make_database):
    queries = ["YMSGVGFTQYSTAAYTNNI", "ILRDDNLY", "CGATNTFSYQSDEGL"]
    q50215 = ["YMSGGVGFTQYSTAAYTNNI", "ILDDNLY", "CGATNTFSYQSDEGL"]
    q50908 = ["YMSGGVGFTQYATAAYTNNI", "ILDDNLY", "CGATNVFSYQSDEGL"]
    _, database = embed(make_database, [["YMSGGVGFTQYASATYTDNI"], q50908, q50215])
    assert database.match(queries, [5, 2, 3])["protein"] == ["p2"] * 3 + ["p1"] * 3 + ["p0"]
    assert database.match(queries, [5, 2, 3], group=True)["protein"] == ["p2"] * 3 + ["p1"] * 3
