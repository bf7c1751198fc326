// Where the fluid may be, as a logical formula of the sides of surfaces.
//
// A formula is an array of clauses, in which each group is followed by its parts. The first clause
// stands for all the walls together, and each of its parts for one wall.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace shf {

struct Clause {
  enum Kind : std::uint8_t { kInside, kOutside, kAll, kAny };

  Kind kind = kAll;
  int wall = 0;
  int surface = 0;  // unless it is a group
  int size = 1;     // in clauses, with its parts and theirs

  [[nodiscard]] bool is_group() const { return kind >= kAll; }
  [[nodiscard]] const Clause* end() const { return this + size; }

  template <class Visit>
  void for_each_part(Visit visit) const {
    for (const Clause* part = this + 1; part != end(); part = part->end()) visit(*part);
  }
};

using Formula = std::vector<Clause>;

// `test(clause)` gives the set of points at which one that is not a group holds.
template <class Set, class Test>
Set evaluate(const Clause& clause, const Set& all, const Test& test) {
  if (!clause.is_group()) return test(clause);
  Set result = clause.kind == Clause::kAll ? all : Set();
  clause.for_each_part([&](const Clause& part) {
    const Set value = evaluate(part, all, test);
    result = clause.kind == Clause::kAll ? result & value : result | value;
  });
  return result;
}

enum class Truth : std::uint8_t { kFalse, kTrue, kOpen };

// Appends what is left of the clause if `test` settles some of it, which is nothing unless the
// result is open.
template <class Test>
Truth append_pruned(const Clause& clause, const Test& test, Formula& pruned) {
  if (!clause.is_group()) {
    const Truth truth = test(clause);
    if (truth == Truth::kOpen) pruned.push_back(clause);
    return truth;
  }
  const Truth decisive = clause.kind == Clause::kAll ? Truth::kFalse : Truth::kTrue;
  const std::size_t start = pruned.size();
  pruned.push_back(clause);
  int open = 0;
  for (const Clause* part = &clause + 1; part != clause.end(); part = part->end()) {
    const Truth truth = append_pruned(*part, test, pruned);
    if (truth == Truth::kOpen) ++open;
    if (truth != decisive) continue;
    pruned.resize(start);
    return decisive;
  }
  pruned[start].size = static_cast<int>(pruned.size() - start);
  if (open < 2) pruned.erase(pruned.begin() + static_cast<std::ptrdiff_t>(start));
  if (open > 0) return Truth::kOpen;
  return decisive == Truth::kFalse ? Truth::kTrue : Truth::kFalse;
}

// The walls stay apart, since they may hold different atoms.
template <class Test>
void prune(const Clause& walls, const Test& test, Formula& pruned) {
  pruned.assign(1, walls);
  walls.for_each_part([&](const Clause& wall) {
    if (append_pruned(wall, test, pruned) == Truth::kFalse) {
      pruned.push_back({Clause::kAny, wall.wall});
    }
  });
  pruned[0].size = static_cast<int>(pruned.size());
}

}  // namespace shf
