(** How extraction maps Coq's types to OCaml's. Numbers other than the primitive integers keep
    their Coq representation, so none can overflow. *)
From Coq Require Export Extraction ExtrOcamlBasic ExtrOCamlInt63.
From Coq Require PArray.

(** The standard library's ExtrOCamlPArray prints an ill-formed type in Coq 8.16. *)
Extract Constant PArray.array "'a" => "'a Parray.t".
Extract Inlined Constant PArray.make => "Parray.make".
Extract Inlined Constant PArray.get => "Parray.get".
Extract Inlined Constant PArray.set => "Parray.set".
Extract Inlined Constant PArray.length => "Parray.length".
Extract Inlined Constant PArray.max_length => "Parray.max_length".
