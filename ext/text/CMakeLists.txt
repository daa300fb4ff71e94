extension(text)
extension(cpu)
