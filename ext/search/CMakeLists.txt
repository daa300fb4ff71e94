extension(search KERNELS filter.c planes.c scan.c seeds.c)
extension(align)
extension(groups)
