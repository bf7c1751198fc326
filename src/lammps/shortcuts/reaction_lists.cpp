#include "lammps/shortcuts/reaction_lists.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "core/scoped_value.h"
#include "lammps/host/queries.h"
#include "lammps/host/stability.h"
#include "lammps/internals/protected_members.h"

namespace shf {

using LAMMPS_NS::bigint;
using LAMMPS_NS::Fix;
using LAMMPS_NS::NeighList;

namespace {

struct ReactionCommand {
  int serial_number = 0;  // since another fix may come to have the same address
  std::array<int, 2> types{};
  double cutoff = 0;

  static inline LAMMPS_NS::Modify::FixCreator create_stock = nullptr;
  static std::map<const void*, ReactionCommand>& of_fixes() {
    static std::map<const void*, ReactionCommand> commands;
    return commands;
  }

  // fix ID group bond/create Nevery itype jtype Rmin ...
  static Fix* create(LAMMPS_NS::LAMMPS* lmp, int count, char** words) {
    Fix* fix = create_stock(lmp, count, words);
    const auto type = [&](int word) {
      return LAMMPS_NS::utils::expand_type_int(FLERR, words[word], LAMMPS_NS::Atom::ATOM, lmp);
    };
    of_fixes()[fix] = {shf::serial_number(*fix),
                       {type(4), type(5)},
                       LAMMPS_NS::utils::numeric(FLERR, words[6], false, lmp)};
    return fix;
  }
};

}  // namespace

void ReactionLists::watch_commands(LAMMPS_NS::LAMMPS* lmp) {
  const auto entry = lmp->modify->fix_map->find("bond/create");
  if (entry != lmp->modify->fix_map->end() && entry->second != &ReactionCommand::create)
    ReactionCommand::create_stock = std::exchange(entry->second, &ReactionCommand::create);
}

bool ReactionLists::can_serve(const NeighList& list) {
  const auto found = ReactionCommand::of_fixes().find(list.requestor);
  return list.requestor_type == NeighList::FIX && found != ReactionCommand::of_fixes().end() &&
         found->second.serial_number == serial_number(*static_cast<Fix*>(list.requestor));
}

void ReactionLists::serve(const NeighList& list, NeighList& built, ListKind kind) {
  const ReactionCommand& command = ReactionCommand::of_fixes().at(list.requestor);
  const auto [i, j] = command.types;
  const std::size_t types = atom->ntypes;
  std::vector<double> cutoffs(types * types);
  cutoffs[(i - 1) * types + j - 1] = cutoffs[(j - 1) * types + i - 1] = command.cutoff;
  if (command.cutoff > 0 && (neighbor->nex_type == 0 || neighbor->ex_type[i][j] == 0))
    reactions_.push_back({static_cast<Fix*>(list.requestor), &built, kind, SearchRange(cutoffs)});
}

// By building it of no atoms.
void ReactionLists::mark_as_built(NeighList& list, bigint step) {
  const ScopedValue<int> no_atoms(atom->nlocal, 0);
  const ScopedValue<bigint> is_out_of_date(neighbor->lastcall, MAXBIGINT);
  const ScopedValue<bigint> now(update->ntimestep, step);
  neighbor->build_one(&list);
}

void ReactionLists::fill_for(const Fix& fix) {
  for (Reaction& reaction : reactions_) {
    if (reaction.fix != &fix) continue;
    if (std::exchange(reaction.filled_at, update->ntimestep) == update->ntimestep) return;
    NeighList& list = *reaction.list;
    list.grow(atom->nlocal, atom->nlocal + atom->nghost);
    mark_as_built(list, update->ntimestep);

    const Atoms atoms = rules_.atoms();
    const NeighborRows::Marker marker = rules_.list_marker(false);
    try {
      search_.run(atoms, reaction.range, rows_.begin(reaction.kind, atoms, reaction.range, marker));
    } catch (const std::runtime_error& problem) {
      stop_unstable(lmp, problem.what());
    }
    rows_.finish();
    list.inum = atom->nlocal;
    std::iota(list.ilist, list.ilist + list.inum, 0);
    std::copy_n(rows_.lengths(), list.inum, list.numneigh);
    std::copy_n(rows_.rows(), list.inum, list.firstneigh);
  }
}

void ReactionLists::hand_back() {
  for (Reaction& reaction : reactions_) {
    if (std::exchange(reaction.filled_at, -1) >= 0) mark_as_built(*reaction.list, -1);
  }
}

}  // namespace shf
