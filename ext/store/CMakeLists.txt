extension(signing SOURCES sign.c)
extension(mapping)
