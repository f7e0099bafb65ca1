"""The rule language of Soufflé 2, with its default word size of 32 bits."""
