extension(fasta)
extension(headers)
