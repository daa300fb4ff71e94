"""The parts of FASTA headers, as UniProt, UniRef, NCBI, Ensembl, GENCODE and PEFF write them."""

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from scan cimport find_either
from spans cimport (
    Span, Text, after, before, begins, equals, find, size, skip_range, span, trimmed
)

import numpy as np

cdef enum:
    PROTEIN, ACCESSION, DESCRIPTION, ORGANISM, GENE, TAXON, FIELDS
    LONGEST_KEY = 5
    CTRL_A = 1  # NCBI joins the titles of identical proteins with it


cdef bint is_accession(Span word) noexcept nogil:
    """P12345, A0A023GPI8-2, UPI0000000005, NP_000005.3, AAA59172.1, ENSP00000451042.1, 1ABC_A."""
    cdef Text at = skip_range(word, b"A", b"Z")
    cdef Py_ssize_t letters = at - word.start, digits
    cdef bint refseq = letters == 2 and at < word.stop and at[0] == b"_"
    cdef Span stem = span(word.start, find_either(word.start, word.stop, b".", b"-"))
    if size(stem) < 4:
        return False
    if letters == 0:
        return (size(word) >= 6 and b"1" <= at[0] <= b"9" and at[4] == b"_"
                and is_code(span(at, at + 4)))
    if stem.stop < word.stop and skip_range(span(stem.stop + 1, word.stop), b"0", b"9") < word.stop:
        return False
    if letters == 1 and size(stem) in (6, 10):
        return b"0" <= at[0] <= b"9" and b"0" <= (stem.stop - 1)[0] <= b"9" and is_code(stem)
    if begins(stem, "UPI") and size(stem) == 13:
        return is_code(stem)
    digits = stem.stop - (at + refseq)
    if skip_range(span(at + refseq, stem.stop), b"0", b"9") < stem.stop:
        return False
    if refseq:
        return (at - 1)[0] == b"P" and digits > 0
    return digits >= 5 and (letters == 3 or begins(stem, "ENS"))


cdef inline bint is_code(Span word) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(size(word)):
        if not (b"A" <= word.start[i] <= b"Z" or b"0" <= word.start[i] <= b"9"):
            return False
    return True


cdef inline Span next_part(Span *rest) noexcept nogil:
    """Take what precedes the next bar off `rest`."""
    cdef Span part = span(rest.start, find(rest[0], b"|"))
    rest.start = part.stop + (part.stop < rest.stop)
    return part


cdef void read_identifier(Span word, Span *fields) noexcept nogil:
    cdef Span rest = word, gene
    cdef Span source = next_part(&rest)
    if equals(source, "gi"):
        next_part(&rest)
        source = next_part(&rest)
    if (equals(source, "sp") or equals(source, "tr") or equals(source, "ref")
            or equals(source, "gb") or equals(source, "emb") or equals(source, "dbj")
            or equals(source, "pdb") or size(source) == 3 and begins(source, "tp")):
        fields[ACCESSION] = next_part(&rest)
    elif equals(source, "pir") or equals(source, "prf"):
        next_part(&rest)
        fields[ACCESSION] = next_part(&rest)
    elif begins(word, "UniRef"):
        fields[ACCESSION] = after(word, "_")
    elif is_accession(source):
        fields[ACCESSION] = source
        if begins(source, "ENS") and begins(rest, "ENS"):  # GENCODE ends |gene|length
            for _ in range(4):
                source = next_part(&rest)
            while size(rest):
                gene, source = source, next_part(&rest)
                fields[GENE] = gene


cdef inline int field_of_key(Span key) noexcept nogil:
    """Where the value of a UniProt or UniRef key goes: FIELDS for nowhere, -1 if it is no key."""
    if equals(key, "OS") or equals(key, "Tax"):
        return ORGANISM
    if equals(key, "OX") or equals(key, "TaxID"):
        return TAXON
    if equals(key, "GN"):
        return GENE
    if equals(key, "PE") or equals(key, "SV") or equals(key, "RepID"):
        return FIELDS
    return -1


cdef bint read_uniprot(Span title, Span *fields) noexcept nogil:
    """Kinase OS=Homo sapiens OX=9606 GN=ABL1 PE=1 SV=4; Kinase n=2 Tax=Homo TaxID=9605 RepID=A."""
    cdef int field = DESCRIPTION, following
    cdef Text value = title.start, key, sign = find(title, b"=")
    cdef bint uniref = begins(fields[PROTEIN], "UniRef")
    while sign < title.stop:
        key = sign
        while key > value and (key - 1)[0] > 32 and sign - key <= LONGEST_KEY:
            key -= 1
        following = field_of_key(span(key, sign))
        if following < 0 and uniref and equals(span(key, sign), "n"):
            following = FIELDS
        if following >= 0:
            if field != FIELDS:
                fields[field] = trimmed(value, key)
            field, value = following, sign + 1
        sign = find(span(sign + 1, title.stop), b"=")
    if field != FIELDS:
        fields[field] = trimmed(value, title.stop)
    return field != DESCRIPTION


cdef Span peff_value(Span title, const char *key) noexcept nogil:
    cdef Span value = before(after(title, key), " \\")
    value = trimmed(value.start, value.stop)
    if begins(value, "(") and (value.stop - 1)[0] == b")":  # a list, (first|tag)(second|tag)
        value = before(before(span(value.start + 1, value.stop - 1), ")("), "|")
    return value


cdef void read_peff(Span title, Span *fields) noexcept nogil:
    fields[ACCESSION] = before(after(fields[PROTEIN], ":"), "|")
    fields[DESCRIPTION] = peff_value(title, "\\PName=")
    fields[ORGANISM] = peff_value(title, "\\TaxName=")
    fields[TAXON] = peff_value(title, "\\NcbiTaxId=")
    fields[GENE] = peff_value(title, "\\GName=")
    if not size(fields[DESCRIPTION]) and not size(fields[GENE]):  # as drafts of PEFF spelled them
        fields[DESCRIPTION] = peff_value(title, "\\Pname=")
        fields[GENE] = peff_value(title, "\\Gname=")


cdef void read_ensembl(Span title, Span *fields) noexcept nogil:
    fields[ACCESSION] = fields[PROTEIN]
    fields[DESCRIPTION] = before(after(title, " description:"), " [Source:")
    fields[GENE] = before(after(title, " gene_symbol:"), " ")
    if not size(fields[GENE]):
        fields[GENE] = before(after(title, " gene:"), " ")


cdef Span bracketed(Span rest) noexcept nogil:
    """The text up to the bracket that closes one already open."""
    cdef Text at = rest.start
    cdef Py_ssize_t depth = 1
    while at < rest.stop:
        depth += (at[0] == b"[") - (at[0] == b"]")
        if depth == 0:
            break
        at += 1
    return span(rest.start, at)


cdef bint read_ncbi_tags(Span title, Span *fields) noexcept nogil:
    """TP53 [organism=Homo sapiens] [GeneID=7157]; [gene=thrL] [protein=leader] [protein_id=A]."""
    cdef Span organism = bracketed(after(title, "[organism="))
    cdef Span protein = bracketed(after(title, "[protein="))
    cdef Span accession = bracketed(after(title, "[protein_id="))
    cdef Span gene = bracketed(after(title, "[gene="))
    cdef Span lead = trimmed(title.start, find(title, b"["))
    if not size(gene) and size(after(title, "[GeneID=")):
        gene = lead
    fields[ORGANISM], fields[GENE] = organism, gene
    if size(accession):
        fields[ACCESSION] = accession
    if size(protein) or size(organism):
        fields[DESCRIPTION] = protein if size(protein) else lead
    return size(protein) or size(organism) or size(gene)


cdef void read_ncbi_organism(Span title, Span *fields) noexcept nogil:
    """kinase [Homo sapiens]; kinase [[Clostridium] scindens]."""
    cdef Text at = title.stop - 1
    cdef Py_ssize_t depth = 1
    while depth and at > title.start:
        at -= 1
        depth += (at[0] == b"]") - (at[0] == b"[")
    cdef Span name = span(at + 1, title.stop - 1)
    if depth or at > title.start and (at - 1)[0] != b" " or find(name, b"=") < name.stop:
        return
    if size(fields[ACCESSION]):
        fields[ORGANISM], fields[DESCRIPTION] = name, trimmed(title.start, at)
    elif size(after(name, " ")) and b"A" <= name.start[0] <= b"Z":
        fields[ORGANISM] = name  # Not surely NCBI's, so the description stays whole.


cdef void read_header(Span header, Span *fields) noexcept nogil:
    cdef int field
    header = trimmed(header.start, header.stop)
    header.stop = find(header, CTRL_A)
    cdef Span word = span(header.start, find_either(header.start, header.stop, b" ", b"\t"))
    cdef Span title = trimmed(word.stop, header.stop)
    for field in range(FIELDS):
        fields[field] = span(header.start, header.start)
    fields[PROTEIN] = word
    read_identifier(word, fields)
    if begins(title, "\\") and size(after(title, "=")):
        read_peff(title, fields)
    elif begins(title, "pep") and size(after(title, " transcript:")):
        read_ensembl(title, fields)
    elif not read_uniprot(title, fields) and size(title) and (title.stop - 1)[0] == b"]":
        if not (size(after(title, "=")) and read_ncbi_tags(title, fields)):
            read_ncbi_organism(title, fields)


cdef inline int64_t read_taxon(Span text) noexcept nogil:
    cdef Py_ssize_t i, digits = skip_range(text, b"0", b"9") - text.start
    cdef int64_t number = 0
    if not 0 < digits <= 18 or digits < size(text) and text.start[digits] > 32:
        return -1
    for i in range(digits):
        number = 10 * number + text.start[i] - 48
    return number


def parse(const uint8_t[::1] data, const int64_t[::1] offsets):
    """Packed protein, accession, description, organism and gene strings, and the taxa."""
    cdef Py_ssize_t i, field, count = offsets.shape[0] - 1
    cdef bint sound = count >= 0
    for i in range(count):
        sound &= 0 <= offsets[i] <= offsets[i + 1] <= data.shape[0]
    if not sound:
        raise ValueError("offsets point outside the data")
    cdef int64_t total = offsets[count] - offsets[0]
    # Each field has room for everything, but only the pages that it fills are ever touched.
    packed_array = np.empty((TAXON, total + 1), np.uint8)
    ends_array, taxa_array = np.zeros((TAXON, count + 1), np.int64), np.empty(count, np.int64)
    cdef uint8_t[:, ::1] packed = packed_array
    cdef int64_t[:, ::1] ends = ends_array
    cdef int64_t[::1] taxa = taxa_array
    cdef Span fields[FIELDS]
    with nogil:
        for i in range(count):
            read_header(span(&data[offsets[i]], &data[offsets[i + 1]]), fields)
            for field in range(TAXON):
                memcpy(&packed[field, ends[field, i]], fields[field].start, size(fields[field]))
                ends[field, i + 1] = ends[field, i] + size(fields[field])
            taxa[i] = read_taxon(fields[TAXON])
    return [(row[:end[count]], end) for row, end in zip(packed_array, ends_array)], taxa_array
