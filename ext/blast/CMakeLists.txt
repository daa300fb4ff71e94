extension(blast
  SOURCES words.c ungapped.c gapped.c evalue.c search.c align.c
  KERNELS hits.c sieve.c band.c exhaustive.c)
