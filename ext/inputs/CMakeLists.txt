extension(fasta)
extension(headers)
extension(lists)
extension(residues)
