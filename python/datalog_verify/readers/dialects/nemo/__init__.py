"""The rule language of Nemo 0.10, and the `@source` of its earlier versions."""
