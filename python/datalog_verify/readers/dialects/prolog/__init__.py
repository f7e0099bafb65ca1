"""The Datalog part of Prolog, with the values of SWI-Prolog 9."""
