import Datalog.Proofs.Kernel.Matching

/-! A probe that binds nothing lists each fact that it matches, once. Aggregates rest on this. -/

namespace Datalog.Probing

variable {db : Store} {r : Relation} {scope : Scope} {columns : Columns} {p : Probe} {f : Frame}
  {g : Grounding standard}

theorem column (h : Probing db r scope columns 0 (db.size r) p f g)
    (bound : ∀ c ∈ columns, c.1 ∈ scope) (column : Nat) :
    ∃ facts : List Fact, facts.Nodup ∧ p.column column f.1 f.2 = facts.map (·.terms[column]!) ∧
      ∀ a, a ∈ facts ↔ db.Has a ∧ a.symbol = r ∧
        ∀ c ∈ columns, a.terms[c.2]? = some (termGrounding g c.1) := by
  have ⟨e, start, stop, offers, candidates⟩ := h.keyed.candidates f.2
  have ⟨rows, low, high⟩ := h.window
  let fact (k : UInt32) : Fact :=
    ⟨r, (e.row p.rows.width k).map f.1.get, by simp [Entries.row, h.width]⟩
  have terms (k j) : (fact k).terms[j]? =
      if j < r.arity then some (f.1.get (e.cell p.rows.width k j)) else none := by
    simp only [fact, Entries.row, List.getElem?_map, getElem?_tuple, h.width]; split <;> rfl
  have known {k : UInt32} (a : start.toNat ≤ k.toNat) (b : k.toNat < stop.toNat) (j)
      (inside : j < r.arity) : e.cell p.rows.width k j < f.1.size :=
    Nat.lt_of_lt_of_le (h.known (offers.only k a b) j inside) (Values.size_le h.binds.more)
  have decodes {k} (a b) : f.1.Decodes (e.row p.rows.width k) (fact k).terms :=
    Values.decodes_iff.mpr ⟨fun c member =>
      have ⟨j, inside, same⟩ := mem_tuple.mp member; same ▸ known a b j (h.width ▸ inside), rfl⟩
  have fits {k : UInt32} (a : start.toNat ≤ k.toNat) (b : k.toNat < stop.toNat) :
      p.accepts e k f.2 ↔ ∀ c ∈ columns, (fact k).terms[c.2]? = some (termGrounding g c.1) := by
    rw [h.accepts_bound bound fun _ _ => rfl]
    refine forall₂_congr fun c member => ?_
    simp [terms, h.inside c member, Values.means_iff, known a b _ (h.inside c member)]
  have word {n} (member : n ∈ List.range' start.toNat (stop.toNat - start.toNat)) :
      n.toUInt32.toNat = n ∧ start.toNat ≤ n ∧ n < stop.toNat := by
    have := List.mem_range'_1.mp member; have := stop.toNat_lt
    exact ⟨toNat_toUInt32 (by omega), by omega⟩
  refine ⟨((List.range' start.toNat (stop.toNat - start.toNat)).filter
    (p.accepts e ·.toUInt32 f.2)).map (fact ·.toUInt32), ?_, ?_, fun a => ⟨?_, ?_⟩⟩
  · refine List.pairwise_map.mpr (.filter _ (.imp_of_mem ?_ List.pairwise_lt_range'))
    intro j k x y earlier same
    have ⟨_, _, _⟩ := word x; have ⟨_, _, _⟩ := word y
    exact offers.once j.toUInt32 k.toUInt32 (by omega) (by omega) (by omega)
      ((h.binds.valid.decodes_inj (decodes (by omega) (by omega))
        (decodes (by omega) (by omega))).mpr (congrArg (·.terms) same))
  · rw [Probe.column, candidates, List.map_map]
    refine List.map_congr_left fun k _ => ?_
    simp only [Function.comp, List.getElem!_eq_getElem?_getD, terms, h.width]; split <;> rfl
  · simp only [List.mem_map, List.mem_filter]
    rintro ⟨k, ⟨member, accepted⟩, rfl⟩
    have ⟨_, _, _⟩ := word member
    have ⟨position, _, _, found⟩ := offers.only k.toUInt32 (by omega) (by omega)
    exact ⟨⟨position, (h.valid.at_iff h.binds.valid h.binds.more
      (decodes (by omega) (by omega))).mpr (rows ▸ found)⟩, rfl,
      (fits (by omega) (by omega)).mp accepted⟩
  · rintro ⟨⟨position, stored⟩, rfl, matched⟩
    have below := stored.lt
    obtain ⟨row, found, means⟩ := stored
    replace means := means.mono h.binds.more
    have cells := Store.tuple_codes (codes := row.toArray) means
    have ⟨k, x, y, same⟩ := offers.all row ⟨position, by omega, by omega, rows ▸ found⟩ <| by
      rw [← show _ = row from cells, ← h.width, h.agrees_iff]
      refine fun c member inScope => (h.fit_iff_of_bound (fun _ _ => rfl) inScope).mp ?_
      refine (Values.decodes_pointwise.mp means).2 c.2 _ _ ?_ (matched c member)
      have := h.inside c member; have := means.length; have := a.length_terms
      grind
    have isFact : fact k = a :=
      Fact.ext rfl ((h.binds.valid.decodes_inj (decodes x y) means).mp same)
    exact List.mem_map.mpr ⟨k.toNat, List.mem_filter.mpr ⟨List.mem_range'_1.mpr (by omega),
      by simpa using (fits x y).mpr (isFact ▸ matched)⟩, by simpa using isFact⟩

end Datalog.Probing
