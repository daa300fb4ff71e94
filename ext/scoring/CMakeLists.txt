extension(levels)
extension(proteins)
