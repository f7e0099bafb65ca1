# Copies Guarantees.v, and has Coq print each theorem and its assumptions where it is stated.
BEGIN { print "Set Printing Width 92." }
{ print }
$1 == "Module" && NF == 2 { group = $2 }
$1 == "Theorem" { name = $2 }
/Qed\.|Defined\.|Admitted\./ && name != "" {
  print "Goal True. idtac \"@theorem " group name "\". Abort. Check " name "."
  print "Goal True. idtac \"@assumptions\". Abort. Print Assumptions " name "."
  name = ""
}
