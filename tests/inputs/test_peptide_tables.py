import csv
import io
import sys

import openpyxl
import pyarrow
import pyarrow.parquet
import pytest
from inputs_support import OTHER, PEPTIDE, pairs, peptides

from adrasteia import limits
from adrasteia.errors import DataError, UsageError

BOTH = [PEPTIDE, OTHER]
RULE = "-" * 60

# Cells are parted by |. The value is the column that must be found.
PROGRAMS = {
    "Sequence|Length|Modified sequence|id\nTAYIAKQR|8|_T(ph)AYIAKQR_|0\nQISFVK|6|_QISFVK_|1":
        "Sequence",
    "Proteins|Modified sequence\nP1;P2|_T(ph)AYIAKQR_\nP3|_QISFVK_": "Modified sequence",
    "Genes|Modified.Sequence|Stripped.Sequence|PEP\n"
    "GAPDH|T(UniMod:21)AYIAKQR|TAYIAKQR|0.1\nGAPDH|QISFVK|QISFVK|0.2": "Stripped.Sequence",
    "R.FileName|EG.ModifiedSequence\nrun|_T[Phospho (STY)]AYIAKQR_\nrun|_QISFVK_":
        "EG.ModifiedSequence",
    "ModifiedPeptide|StrippedPeptide\n_TAYIAKQR_|TAYIAKQR\n_QISFVK_|QISFVK": "StrippedPeptide",
    "Modified Peptide|Peptide|Prev AA\nn[43]TAYIAKQR|TAYIAKQR|K\n|QISFVK|R": "Peptide",
    "Peptide Sequence|Peptide Length\nTAYIAKQR|8\nQISFVK|6": "Peptide Sequence",
    "CometVersion 2024.01 rev. 0|YEAST|01/02/2024, 10:00:00 AM|db.fasta\n"
    "scan|plain_peptide|modified_peptide\n1|TAYIAKQR|K.TAYIAKQR.Q|\n2|QISFVK|R.QISFVK.-|":
        "plain_peptide",
    "PSMId|peptide|proteinIds\na|K.TAYIAKQR.Q|P1|P2\nb|R.QISFVK.-|P1": "peptide",
    "PEPTIDE|-10LGP\nT(+79.97)AYIAKQR|50.1\nQISFVK|40": "PEPTIDE",
    "Epitope ID|Epitope|Epitope|Related Object\nIEDB IRI|Object Type|Name|Name\n"
    "1|Linear peptide|TAYIAKQR + PHOS(T1)|MKVLA\n2|Non-peptidic|cardiolipin|\n"
    "3|Linear peptide|QISFVK|\n4|Discontinuous peptide on multi chain|A: R1; B: K2|":
        "Epitope - Name",
    "Reference|Epitope|\nTitle|Object Type|Description\nx|Linear peptide|TAYIAKQR\n"
    "y|Linear peptide|QISFVK": "Epitope - Description",
    "Epitope - Name|Epitope - Source Molecule\nTAYIAKQR|a, b\nQISFVK|c": "Epitope - Name",
    "|HLA-A02:01|\nPos|Peptide|core\n0|TAYIAKQR|TAY-IAKQR\n1|QISFVK|QIS---FVK": "Peptide",
    "Peptides||\n||\nRank|Sequence|Score\n1|TAYIAKQR|0,5\n||\n2|QISFVK|0,7": "Sequence",
    "Peptide|Sequence\nAngiotensin|TAYIAKQR\nP2|QISFVK": "Sequence",
    "gene|mer|allele\nACTB|TAYIAKQR|HLA-A*02:01\nEGFR|QISFVK|HLA-B*07:02": "mer",
    "peptide|score\nTAYIAKQR|1\npeptide|score\nNA|2\nQISFVK|3\n|6": "peptide",
}  # fmt: skip


def as_text(rows, delimiter, quoting=csv.QUOTE_MINIMAL):
    target = io.StringIO()
    csv.writer(target, delimiter=delimiter, quoting=quoting).writerows(rows)
    return target.getvalue()


def as_workbook(**sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(target := io.BytesIO())
    return target.getvalue()


def as_parquet(columns):
    pyarrow.parquet.write_table(pyarrow.table(columns), target := io.BytesIO())
    return target.getvalue()


FORMATS = {
    "tsv": lambda rows: as_text(rows, "\t"),
    "csv": lambda rows: as_text(rows, ","),
    "quoted csv": lambda rows: as_text(rows, ",", csv.QUOTE_ALL),
    "semicolons": lambda rows: "sep=;\n" + as_text(rows, ";"),
    "xlsx": lambda rows: as_workbook(Sheet=rows),
}


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("table", PROGRAMS, ids=PROGRAMS.values())
def test_the_column_is_found_and_named(tmp_path, table, format):
    entries = peptides(tmp_path, FORMATS[format]([line.split("|") for line in table.split("\n")]))
    assert entries.sequences.tolist() == BOTH
    assert f"peptides from column {PROGRAMS[table]!r}" in entries.notices[0]


def test_netmhcpan(tmp_path):
    def section(row):
        return (
            "HLA-A02:01 : Distance to training data  0.000 (using nearest neighbor HLA-A02:01)\n\n"
            f"{RULE}\n Pos          MHC   Peptide      Core  %Rank_EL BindLevel\n{RULE}\n{row}\n"
            f"{RULE}\n\nProtein PEPLIST. Allele HLA-A*02:01. Number of peptides 1\n\n{RULE}\n"
        )

    text = "# -l 8,9    Peptide length [8-11] (multiple length with ,)\n# NetMHCpan version 4.1b\n"
    text += section("   1  HLA-A*02:01  TAYIAKQR TAY-IAKQR     0.100 <= SB")
    text += section("   1  HLA-A*02:01    QISFVK QIS---FVK    55.000")
    entries = peptides(tmp_path, text, carry=True)
    assert entries.sequences.tolist() == BOTH
    assert entries.carried["BindLevel"].tolist() == ["<= SB", ""]


def test_mztab(tmp_path):
    metadata = "MTD\tmzTab-version\t1.0.0\n" + "MTD\tdescription\tpeptide\n" * 300
    proteins = "PRH\taccession\nPRT\tP1\n\n"
    section = "{}\tsequence\tPSM_ID\n{}\tTAYIAKQR\t1\nCOM\tnote\n{}\tQISFVK\t2\n"
    psms, others = section.format("PSH", "PSM", "PSM"), section.format("PEH", "PEP", "PEP")
    for body in (psms, others, "PEH\tsequence\nPEP\tMKV\n" + psms + "SMH\tsmiles\nSML\tCCO\n"):
        assert peptides(tmp_path, metadata + proteins + body).sequences.tolist() == BOTH
    with pytest.raises(DataError, match="no PSM or peptide section"):
        peptides(tmp_path, metadata + proteins)


TABLE = {
    "id": ["a", None, "c"],
    "Peptide": ["tayiakqr", "K.QISFVK.-", "MKV+LAC"],
    "k": [1.0, None, 2.0],
    "group": ["g", "g", None],
    "note": ['say "x",\ty\nz', "[/bold]", None],
    "count": [1, 2, 3],
}


@pytest.mark.parametrize("format", [*FORMATS, "parquet"])
def test_names_errors_groups_and_carried_columns(tmp_path, format):
    rows = [list(TABLE), *zip(*TABLE.values(), strict=True)]
    content = as_parquet(TABLE) if format == "parquet" else FORMATS[format](rows)
    entries = peptides(tmp_path, content, carry=True)
    assert pairs(entries) == [("a", PEPTIDE), ("K.QISFVK.-", OTHER), ("c", "MKV"), ("c", "LAC")]
    assert entries.errors.tolist() == [1, -1, 2, 2]
    assert entries.groups.tolist() == ["g", "g", "MKV+LAC", "MKV+LAC"]
    assert {name: column.tolist() for name, column in entries.carried.items()} == {
        "note": ['say "x",\ty\nz', "[/bold]", "", ""],
        "count": ["1", "2", "3", "3"],
    }
    assert not peptides(tmp_path, content).carried


def test_columns_by_name_or_number(tmp_path):
    text = "label,wild,mutant,edits,set\na,MKTAYI,TAYIAKQR,1,x\nb,AKQRQ,QISFVK,0,y\n"
    with pytest.raises(DataError, match=r"'wild', 'mutant' could all hold.*--column"):
        peptides(tmp_path, text)
    for column in ("mutant", "Mutant", "3"):
        entries = peptides(
            tmp_path, text, column=column, id_column="label", k_column="4", group_column="set"
        )
        assert pairs(entries) == [("a", PEPTIDE), ("b", OTHER)]
        assert (entries.errors.tolist(), entries.groups.tolist()) == ([1, 0], ["x", "y"])
    with pytest.raises(UsageError, match="no column 'other'; it has 'label', 'wild'"):
        peptides(tmp_path, text, column="other")
    with pytest.raises(UsageError, match=r"several columns 'a'.* 1 or 2"):
        peptides(tmp_path, "a,a\nMKTAYI,QISFVK\n", column="a")


@pytest.mark.parametrize("delimiter", [",", "\t", ";", " "])
def test_names_beside_peptides_need_no_header(tmp_path, delimiter):
    entries = peptides(tmp_path, as_text([("p1", PEPTIDE), ("beta", OTHER)], delimiter))
    assert pairs(entries) == [("p1", PEPTIDE), ("beta", OTHER)]


def test_r_leaves_row_names_out_of_the_header(tmp_path):
    text = '"peptide" "score"\n"1" "TAYIAKQR" 0.5\n"2" "QISFVK" 0.7\n'
    for delimiter in " \t":
        assert peptides(tmp_path, text.replace(" ", delimiter)).sequences.tolist() == BOTH


def test_a_blank_modified_peptide_is_the_unmodified_one(tmp_path):
    text = "Peptide\tModified Peptide\nTAYIAKQR\tn[43]TAYIAKQR\nQISFVK\t\n"
    entries = peptides(tmp_path, text, column="Modified Peptide")
    assert pairs(entries) == [("n[43]TAYIAKQR", PEPTIDE), (OTHER, OTHER)]


def test_a_quote_between_tabs_may_be_mere_text(tmp_path):
    text = 'note\tpeptide\n"big" one\tTAYIAKQR\n"open\tQISFVK\n'
    assert peptides(tmp_path, text).sequences.tolist() == BOTH


def test_rows_left_out_are_counted(tmp_path):
    text = "id,peptide,k\na,,1\nb,NA,1\n#3,TAYIAKQR,1\nd,T1A,1\ne,QISFVK,-1\n"
    entries = peptides(tmp_path, text, skip_invalid=True)
    assert pairs(entries) == [("#3", PEPTIDE)]
    assert "left out 2 entries with no peptide (first at line 2)" in entries.notices[1]
    assert "skipped 2 entries" in entries.notices[2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('note,peptide\n"two\nlines",MKV\nx,T1A\n', "line 4: cannot read 'T1A'"),
        ("peptide,k\nMKV,1.5\n", "line 2: k must be a whole number, not '1.5'"),
        ("peptide,score\nR377, Q408,1\n", "line 2: the row has 3 cells"),
        ('peptide,note\nMKV,a\nMKV,"open\nMKV,b\n', "line 3: a quote is never closed"),
        ("mass,charge\n1.5,2\n2.5,3\n", "no column seems to hold peptides"),
        ("id,peptide\n", "holds no peptides"),
        (as_workbook(Sheet=[[], [None, "Peptide"], [None, "T1A"]]), "row 3: cannot read 'T1A'"),
        (as_workbook(Sheet=[["Peptide"], [PEPTIDE]])[:-30], "truncated or damaged"),
        (as_parquet({"peptide": [PEPTIDE, "T1A"]}), "row 2: cannot read 'T1A'"),
        (as_parquet({"peptide": BOTH})[:-9], "truncated or damaged Parquet"),
    ],
    ids=lambda value: value if isinstance(value, str) else "binary",
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(DataError, match=f"input.*{message}"):
        peptides(tmp_path, content)


def test_sheets(tmp_path):
    content = as_workbook(Notes=[["Read me"]], First=[["Peptide"], [PEPTIDE]], Second=[[OTHER]])
    entries = peptides(tmp_path, content)
    assert entries.sequences.tolist() == [PEPTIDE]
    assert "sheet 'First' and not 'Notes', 'Second'" in entries.notices[0]
    for sheet in ("second", "3"):
        assert peptides(tmp_path, content, sheet=sheet).sequences.tolist() == [OTHER]
    with pytest.raises(UsageError, match="no sheet 'Third'; it has 'Notes'"):
        peptides(tmp_path, content, sheet="Third")


def test_sheets_too_large_to_load_are_refused(tmp_path, monkeypatch):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD1048576"] = PEPTIDE
    workbook.save(target := io.BytesIO())
    with pytest.raises(DataError, match="spans more than the limit"):
        peptides(tmp_path, target.getvalue())
    monkeypatch.setattr(limits, "MAX_PACKED_TABLE_BYTES", 20_000)
    with pytest.raises(DataError, match="unpacks to more than the limit"):
        peptides(tmp_path, as_workbook(Sheet=[[PEPTIDE]] * 500))


def test_parquet_of_other_types_and_names(tmp_path):
    columns = {"mer": pyarrow.array(BOTH).dictionary_encode(), "scans": [[1, 2], None]}
    entries = peptides(tmp_path, as_parquet(columns), carry=True)
    assert entries.sequences.tolist() == BOTH
    assert entries.carried["scans"].tolist() == ["[1, 2]", ""]


def test_parquet_without_pyarrow_says_what_to_install(tmp_path, monkeypatch):
    content = as_parquet({"peptide": BOTH})
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(DataError, match=r"adrasteia\[parquet\]"):
        peptides(tmp_path, content)
