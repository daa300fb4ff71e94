extension(fasta)
extension(headers)
extension(lists)
