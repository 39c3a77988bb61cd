"""Plans in any form: assignment files, district shapes and legal descriptions."""
