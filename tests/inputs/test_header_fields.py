import numpy as np
import pytest

from adrasteia.inputs.headers import parse_headers
from adrasteia.strings import Strings

pytestmark = pytest.mark.sanitize

HUMAN = "Homo sapiens"

# header: accession, description, organism, taxon, gene
CASES = {
    "sp|P04637|P53_HUMAN Cellular tumor antigen p53 OS=Homo sapiens OX=9606 GN=TP53 PE=1 SV=4":
        ("P04637", "Cellular tumor antigen p53", HUMAN, 9606, "TP53"),
    "tr|A0A023GPI8|A0A023GPI8_CANBL Lectin (pI=5) OS=Canavalia boliviana (strain A=1) PE=4 SV=1":
        ("A0A023GPI8", "Lectin (pI=5)", "Canavalia boliviana (strain A=1)", -1, ""),
    "sp|P04637-2|P53_HUMAN Isoform 2 of p53 [x] OS=Homo sapiens OX=9606 GN=TP53 b":
        ("P04637-2", "Isoform 2 of p53 [x]", HUMAN, 9606, "TP53 b"),
    "rev_sp|P04637|P53_HUMAN p53 OS=Homo sapiens OX=9606": ("", "p53", HUMAN, 9606, ""),
    "UniRef90_P04637 Tumor antigen n=12 Tax=Homo sapiens TaxID=9606 RepID=P53_HUMAN":
        ("P04637", "Tumor antigen", HUMAN, 9606, ""),
    "UPI0000000005 status=active": ("UPI0000000005", "status=active", "", -1, ""),
    "P04637": ("P04637", "", "", -1, ""),
    "NP_000537.3 tumor antigen [Homo sapiens]": ("NP_000537.3", "tumor antigen", HUMAN, -1, ""),
    "WP_004607.1 MULTISPECIES: [Fe] ligase [[Clostridium] scindens]":
        ("WP_004607.1", "MULTISPECIES: [Fe] ligase", "[Clostridium] scindens", -1, ""),
    "AAA59172.1 insulin [Homo sapiens]\x01XP_1.1 other [Pan]":
        ("AAA59172.1", "insulin", HUMAN, -1, ""),
    "gi|120407068|ref|NP_000537.3| p53 [Homo sapiens]": ("NP_000537.3", "p53", HUMAN, -1, ""),
    "pir||S12345 kinase": ("S12345", "kinase", "", -1, ""),
    "1TUP_A Chain A, p53 [Homo sapiens]": ("1TUP_A", "Chain A, p53", HUMAN, -1, ""),
    "NP_000537.3 TP53 [organism=Homo sapiens] [GeneID=7157] [isoform=a]":
        ("NP_000537.3", "TP53", HUMAN, -1, "TP53"),
    "lcl|NC_000913.3_prot_1 [gene=thrL] [protein=leader [L]] [protein_id=NP_414542.1]":
        ("NP_414542.1", "leader [L]", "", -1, "thrL"),
    "ENSP00000269305.4 pep chromosome:GRCh38:17:1:9:-1 gene:ENSG00000141510.18 "
    "transcript:ENST00000269305.9 gene_symbol:TP53 description:tumor protein p53 [Source:HGNC]":
        ("ENSP00000269305.4", "tumor protein p53", "", -1, "TP53"),
    "ENSP00000493376.2|ENST00000641515.2|ENSG00000186092.7|-|-|OR4F5-201|OR4F5|326":
        ("ENSP00000493376.2", "", "", -1, "OR4F5"),
    r"nxp:NX_P04637-1 \PName=p53 isoform 1 \GName=TP53 \NcbiTaxId=9606 \TaxName=Homo sapiens":
        ("NX_P04637-1", "p53 isoform 1", HUMAN, 9606, "TP53"),
    r"sp:P04637 \PName=(p53|first)(other) \Length=393": ("P04637", "p53", "", -1, ""),
    r"nxp:NX_1 \Pname=p53 \Gname=TP53": ("NX_1", "p53", "", -1, "TP53"),
    "p1": ("", "", "", -1, ""),
    "p1\tafter a tab": ("", "after a tab", "", -1, ""),
    "xx|G1|a": ("", "", "", -1, ""),
    "p1 kinase [Homo sapiens]": ("", "kinase [Homo sapiens]", HUMAN, -1, ""),
    "p1 [/bold]": ("", "[/bold]", "", -1, ""),
    "p1 a OX=99999999999999999999999": ("", "a", "", -1, ""),
    "β-casein protéine": ("", "protéine", "", -1, ""),
}  # fmt: skip


def fields_of(headers):
    found = parse_headers(Strings.of(headers))
    columns = found.accession, found.description, found.organism, found.taxon, found.gene
    return found.protein.tolist(), list(zip(*(column.tolist() for column in columns), strict=True))


@pytest.mark.parametrize("header", CASES)
def test_fields(header):
    assert fields_of([header]) == ([header.split()[0]], [CASES[header]])


def test_neighbours_do_not_leak_into_each_other():
    assert fields_of([*CASES, ""])[1] == [*CASES.values(), ("", "", "", -1, "")]


def test_no_headers():
    assert fields_of([]) == ([], [])


@pytest.mark.parametrize("offsets", [[0, 9], [-1, 2], [2, 1], []])
def test_unsound_offsets_are_refused(offsets):
    with pytest.raises(ValueError, match="outside"):
        parse_headers(Strings(np.zeros(4, np.uint8), np.array(offsets, np.int64)))
