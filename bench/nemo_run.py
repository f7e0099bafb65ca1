"""Run Nemo on a program in this folder: `nemo_run.py PROGRAM [RELATION_TO_EXPORT...]`."""

import sys

import nmo_python

if __name__ == "__main__":
    engine = nmo_python.NemoEngine(nmo_python.load_file(sys.argv[1]))
    engine.reason()
    for relation in sys.argv[2:]:
        engine.write_result(relation, nmo_python.NemoOutputManager("results"))
