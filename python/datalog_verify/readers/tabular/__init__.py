"""The parts of `readers.tables`: finding tables, splitting them, and typing their cells."""
