import subprocess
import sys

import pytest
from inputs_support import OTHER, PEPTIDE, pairs, peptides

from adrasteia.errors import DataError
from adrasteia.inputs.peptides import parse_peptides
from adrasteia.limits import MAX_PEPTIDE_LENGTH

CERTAIN = [
    # typed or pasted
    *("TAYIAKQR", "tayiakqr", "TAYIAKQR*", "'TAYIAKQR'", "T-A-Y-I-A-K-Q-R", "\ufeffTAYIAKQR"),
    *("Thr-Ala-Tyr-Ile-Ala-Lys-Gln-Arg", "THR-ALA-TYR-ILE-ALA-LYS-GLN-ARG"),
    *("ThrAlaTyrIleAlaLysGlnArg", "Thr Ala Tyr Ile Ala Lys Gln Arg"),
    *("H-pThr-D-Ala-Tyr-Ile-Ala-Lys(Ac)-Gln-Arg-OH", "H-TAYIAKQR-NH2", "Ac-TAYIAKQR-CONH2"),
    *("H\u2013TAYIAKQR\u2013NH\u2082", "NH2-TAYIAK<ac>QR-COOH", "Biotin-TAYIAKQR"),
    # Comet, Percolator, SEQUEST, MS-GF+, Proteome Discoverer, OpenMS
    *("K.TAYIAKQR.Q", "-.TAYIAKQR.-", "K.n[144.1]TAYIAK*QR.Q", "K.T#AY@IAK^QRc[17.0].-"),
    *("K.TAYIAKQR", "TAYIAKQR.Q", "MK.TAYIAKQR.QI", "_.+42.011TAYIAKQ+0.984R._"),
    *("[K].TAYIAKQR.[Q]", "[KR].TAYIAKQR.[-]", ".(Acetyl)TAYIAKQR.(Amidated)", "k.tayiakqr.q"),
    # MaxQuant, DIA-NN, Spectronaut, PEAKS, Skyline
    *("_(Acetyl (Protein N-term))T(ph)AYIAKQR_", "_pTAYIAKQR_", "_TAYIAKQR_", "T(0.9)AY(0.1)IAKQR"),
    *("_T[Phospho (STY)]AYIAKQR_.2", "_TAYIAKQR_2", "(UniMod:1)TAYIAKQR", "T(+79.97)AYIAKQR"),
    *("TAYIAKQR++", "TAYIAKQR.3", "TAYIAKQR 2+"),
    # FragPipe, Casanovo
    *("n[43]TAYIAK[170]QR", "+43.006TAYIAKQ+0.984R", "+43.006-17.027TAYIAKQR"),
    # ProForma 2
    *("[iTRAQ4plex]-T[UNIMOD:21]AYIAKQR-[Methyl]", "{Glycan:Hex}TAYIAKQR", "[TMT]-TAYIAKQR"),
    *("{Glycan:Hex}{Glycan:NeuAc}[Acetyl]-TAYIAKQR", "[Phospho]^2[Methyl]?[Acetyl]-TAYIAKQR"),
    *("<13C><15N>TAYIAKQR", "<[Gln->pyro-Glu]@Q,N-term:E>TAYIAKQR", "<D>TAYIAKQR"),
    *("TA(YIAK)[+19.05]QR", "TA(Y[Phospho]IAK)[+19.05][+1]QR", "ta(yiak)[+19.05]qr"),
    *("T[Phospho#g1(0.9)]AY[#g1(0.1)]IAKQR", "TAYIAK[Formula:[13C2]C-2H2N]QR"),
    *("TAY[Phospho|INFO:odd ( text + more, too]IAKQR", "TAYIAK[XLMOD:02001#XL1]QR[#XL1]"),
    *("<13C>{Glycan:Hex}[Phospho]?[Acetyl]-TA(YIAK)[+19.05]QR-[Methyl]/2",),
    *("TAYIAKQR/2", "TAYIAKQR/-2", "TAYIAKQR/2[+2Na+,+H+]", "TAYIAKQR-[Amidated]/3"),
    # IEDB
    *("TAYIAKQR + PHOS(T1)", "TAYIAKQR + PHOS(T1, Y3)", "TAYIAKQR + ACET(T1) + METH(K6,R8)"),
    *("TAYIAKQR+PHOS(T1)",),
]

NOTICED = {
    "TAYI AKQR": "spaces",
    "T(UniMod:21)AYIAKQR2": "charge",
    "TAYIAK*QR": "modification, not as a stop",
    "TApYIAKQR": "read as modifications",
    "tAYIAkQR": "read as residues",
    "H-TAYIAKQR": "end group",
    "THR ALA TYR ILE ALA LYS GLN ARG": "three-letter",
    "(?TA)YIAKQR": "unknown order",
    "TAYIAK[SMA]QR": "capitals in brackets",
    "(K)TAYIAKQR(Q)": "flanking",
}


@pytest.mark.parametrize("written", CERTAIN)
def test_notations_with_one_reading(written):
    entries = parse_peptides([written])
    assert pairs(entries) == [(written, PEPTIDE)]
    assert entries.groups is None and not entries.notices


@pytest.mark.parametrize("written", NOTICED)
def test_a_choice_between_readings_is_noticed(written):
    entries = parse_peptides([written, OTHER, written])
    assert entries.sequences.tolist() == [PEPTIDE, OTHER, PEPTIDE]
    (notice,) = entries.notices
    assert NOTICED[written] in notice and "2 entries" in notice and written in notice


@pytest.mark.parametrize("written", [*CERTAIN, *NOTICED])
def test_every_notation_as_a_line_and_as_a_cell(tmp_path, written):
    for text in (f"{written}\n", f"{written}\n{OTHER}\n", f'score,peptide\n1,"{written}"\n'):
        assert peptides(tmp_path, text).sequences[0] == PEPTIDE
    assert peptides(tmp_path, f"{written}\n" * 3).sequences.tolist() == [PEPTIDE] * 3


@pytest.mark.parametrize("written", ["XBZJUO", "ALASER", "H-A-K", "PEPTIDE", "NA"])
def test_letters_are_residues(written):
    assert parse_peptides([written]).sequences.tolist() == [written.replace("-", "")]


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("TAY1AKQR", "'1' is not a residue"),
        ("TAYIAKQR12", "'1' is not a residue"),
        ("TAYI$KQR", r"'\$' is not a residue"),
        ("TAYI-AKQR", "'-' is not a residue"),
        ("T.A.Y.I", r"'\.' is not a residue"),
        ("TAYI*AKQR", "stop"),
        ("TAYI\u0410KQR", "is not a residue"),
        ("TAYIßKQR", "is not a residue"),
        ("TAY\0IAK", "is not a residue"),
        ("TAY[+80IAKQR", "never closed"),
        ("TAY)IAKQR", "closes no bracket"),
        ("TAY(IAK)QR", "residues or a modification"),
        ("TAY[IL]AKQR", "write J"),
        ("TAY(I/V)AKQR", "choice of residues"),
        ("Thr-Aib-Tyr", "'Aib' is not a three-letter"),
        ("TAYK[#XL1]//QIK[#XL1]", "cross-linked"),
        ("A+" * 60_000 + "A", "at most 500 peptides"),
        ("TAYIAKQR+", "each side"),
        ("TAYIAKQR + PHOS", "modification or a second peptide"),
        ("", "no residues"),
        ("[Acetyl]", "no residues"),
        ("R377, K377", "two residues at position 377"),
        ("R0, K3", "positions run from 1"),
        ("A: R377, Q408; B: K12", "several chains"),
        ("A" * (MAX_PEPTIDE_LENGTH + 1), "limit of 4,096 residues"),
        ("[" * 1_000_000, "limit of 4,096 residues"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_refusals(written, cause):
    with pytest.raises(DataError, match=f"peptide 2: cannot read .*{cause}") as caught:
        parse_peptides([PEPTIDE, written])
    assert len(str(caught.value)) < 300 and str(caught.value).isprintable()


def test_length_limit_can_be_raised():
    assert len(parse_peptides(["A" * MAX_PEPTIDE_LENGTH]).sequences[0]) == MAX_PEPTIDE_LENGTH
    assert parse_peptides(["mk" * 20_000 + "*"], max_length=40_000).sequences[0] == "MK" * 20_000


@pytest.mark.parametrize(
    "arguments",
    [
        ["R377, Q408, Q432"],
        ["Q432,R377,Q408"],
        ["r377 q408 q432"],
        ["Arg377; Gln408; Gln432"],
        ["A: R377, Q408, Q432"],
        ["R377, Q408, Q432 + METH(R377, Q408)"],
        ["R377,", "Q408,", "Q432"],
    ],
)
def test_discontinuous_epitopes(tmp_path, arguments):
    expected = [PEPTIDE, "R377, Q408, Q432"]
    line = " ".join(arguments)
    assert parse_peptides([PEPTIDE, *arguments]).sequences.tolist() == expected
    for text in (f"{PEPTIDE}\n{line}\n", f'id,peptide\na,{PEPTIDE}\nb,"{line}"\n'):
        assert peptides(tmp_path, text).sequences.tolist() == expected
    assert peptides(tmp_path, f"{line}\n" * 2).sequences.tolist() == expected[1:] * 2


@pytest.mark.parametrize(
    "members",
    [
        (PEPTIDE, OTHER),
        ("TAYIAKQ+0.984R", "+43.006QISFVK"),
        ("T[+80]AYIAKQR", "[Acetyl]-QISFVK"),
        ("TAYIAKQR + PHOS(T1)", "QISFVK + PHOS(S3)"),
        ("TAYIAKQR/2[+2H+]", "QISFVK/3"),
    ],
)
@pytest.mark.parametrize("plus", ["+", " + "])
def test_groups(members, plus):
    group = plus.join(members)
    entries = parse_peptides(["MK", group, "VL"])
    assert pairs(entries)[1:3] == [(members[0], PEPTIDE), (members[1], OTHER)]
    assert entries.groups.tolist() == ["", group, group, ""]


def test_a_mapping_names_its_peptides():
    entries = parse_peptides({"a": "tayiakqr", 7: "MK+VL", "": OTHER})
    assert pairs(entries) == [("a", PEPTIDE), ("7", "MK"), ("7", "VL"), (OTHER, OTHER)]


def test_other_shapes_of_argument(tmp_path):
    assert parse_peptides(PEPTIDE).sequences.tolist() == [PEPTIDE]
    assert parse_peptides(iter(["MK,VL, AC"])).sequences.tolist() == ["MK", "VL", "AC"]
    assert len(parse_peptides([]).sequences) == 0
    with pytest.raises(DataError, match="peptide 2: 'nan' is float, not text"):
        parse_peptides([PEPTIDE, float("nan")])
    (tmp_path / "list.txt").touch()
    with pytest.raises(DataError, match="it is a file, which -q reads"):
        parse_peptides([str(tmp_path / "list.txt")])


def test_skipped_peptides_are_counted():
    entries = parse_peptides({"a": "T1A", "b": PEPTIDE, "c": None}, skip_invalid=True)
    assert pairs(entries) == [("b", PEPTIDE)]
    assert "skipped 2 entries" in entries.notices[0]
    with pytest.raises(DataError, match=r"no peptides.*skipped 1 entry"):
        parse_peptides(["T1A"], skip_invalid=True)


def test_plain_peptides_import_no_reader():
    script = (
        "import sys; from adrasteia.inputs.peptides import parse_peptides;"
        "parse_peptides(['TAYIAKQR', 'qisfvk']); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "adrasteia.inputs.collector" in loaded
    assert not {"xopen", "csv", "adrasteia.inputs.notation", "adrasteia.inputs.files"} & set(loaded)
