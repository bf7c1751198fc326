// What all our pair styles share: coefficients for each pair of types, and the way from LAMMPS's
// state to the kernel, by our own search or by LAMMPS's neighbour list.
#pragma once

#include <cstddef>
#include <cstdio>
#include <optional>
#include <string>
#include <vector>

#include "pair.h"

#include "kernel/pair_forces.h"
#include "lammps/host/ghost_guard.h"
#include "lammps/host/pair_rules.h"

namespace shf {

class PairShf : public LAMMPS_NS::Pair {
 public:
  PairShf(LAMMPS_NS::LAMMPS* lmp, std::string name);
  ~PairShf() override;
  PairShf(const PairShf&) = delete;
  PairShf& operator=(const PairShf&) = delete;

  void init_style() override;
  double init_one(int i, int j) override;
  void setup() override;
  double memory_usage() override;
  void write_restart(FILE* file) override;
  void read_restart(FILE* file) override;

  // Whether forces on ghosts are left for the caller to send to their owners.
  [[nodiscard]] bool pushes_ghosts() const;
  // Whether this style acts between the two types; in a hybrid it need not.
  [[nodiscard]] bool acts_between(int i, int j) const { return in_use_[index(i, j)]; }

 protected:
  using Member = double Coefficients::*;

  // One force law of the style, with all that it needs from one evaluation to the next.
  struct Term {
    Term(LAMMPS_NS::LAMMPS* lmp, Law its_law) : law(its_law), rules(lmp) {}

    Law law;
    std::optional<ForceTable> table;  // made when first needed
    SearchRange range;
    BondWeights bond_weights{};
    PairRules rules;
    PairForces forces;
  };

  // A job for all the conservative force of the term, with no tally. `pick(c)` gives the term's
  // coefficients from the style's.
  template <class Pick>
  ForceJob conservative_job(Term& term, Pick pick) {
    if (!term.table) {
      term.table.emplace(
          atom_types(), [&](int i, int j) { return checked(i, j, pick); }, term.law);
      term.range = SearchRange(term.table->cutoffs());
    }
    return conservative_job(term);
  }
  // The search may be given a wider range, and a recording to keep its pairs in.
  void apply(Term& term, ForceJob& job) { apply(term, job, term.range, nullptr); }
  void apply(Term& term, ForceJob& job, const SearchRange& range, PairRecording* to_record);
  static void apply_recorded(Term& term, ForceJob& job, PairRecording& recording);
  // Lets the compute styles of the TALLY package see the pairs.
  void show_to_tally_computes(Tally& tally, bool is_coulomb);
  // Call it first in `compute`.
  void begin_evaluation(int eflag, int vflag);
  [[nodiscard]] bool has_own_search() const { return list_reason_.empty(); }

  [[nodiscard]] std::size_t index(int i, int j) const;
  [[nodiscard]] int atom_types() const;
  double read_number(const char* what, const char* word, bool may_be_negative) const;
  // For the pairs of types that the first two words name.
  void set_coefficients(char** words, const Coefficients& c);
  void forget_tables();
  // For `extract`: a matrix through which fix adapt may change a coefficient.
  double** expose(Member member);

  // The largest distance at which the style acts.
  [[nodiscard]] virtual double reach(const Coefficients& c) const { return c.cutoff; }
  // What a restart file holds of a pair of types, in the stock style's order, and back.
  [[nodiscard]] virtual std::vector<double> to_restart(const Coefficients& c) const = 0;
  [[nodiscard]] virtual Coefficients from_restart(const std::vector<double>& numbers) const = 0;

  const std::string name_;
  std::vector<Term*> terms_;
  std::vector<Coefficients> coefficients_;
  std::vector<bool> in_use_;
  bool needs_full_list_ = false;

 private:
  template <class Pick>
  [[nodiscard]] Coefficients checked(int i, int j, Pick pick) const {
    if (!acts_between(i, j)) return {};
    check_reach(i, j);
    return pick(coefficients_[index(i, j)]);
  }
  void check_reach(int i, int j) const;
  [[nodiscard]] bool has_very_unequal_cutoffs() const;
  void allocate();
  ForceJob conservative_job(Term& term);
  void apply_lammps_list(Term& term, const ForceJob& job);

  struct Exposed {
    Member member;
    double** matrix;
  };

  std::vector<Exposed> exposed_;
  std::string list_reason_;      // why LAMMPS's neighbour list is in use; empty if it is not
  GhostGuard* guard_ = nullptr;  // found again for each run
};

}  // namespace shf
