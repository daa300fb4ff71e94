extension(lines SOURCES put_lines.c)
target_link_libraries(lines PRIVATE m)
