"""The map book: a plan as a PDF to adopt. `binding.write_book` writes it."""
