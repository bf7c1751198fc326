#include "kernel/search/neighbor_rows.h"

#include <algorithm>
#include <cmath>

namespace shf {

namespace {

// Of the two opposite separations between an atom and its own images, this picks one. A box
// vector's components are exactly 0, but for rounding, or else far from it.
bool points_forward(const Quad& r) {
  const double rounding = 1e-6 * std::sqrt(dot(r, r));
  if (std::abs(r.z) > rounding) return r.z > 0;
  return std::abs(r.y) > rounding ? r.y > 0 : r.x > 0;
}

}  // namespace

PairVisitor& NeighborRows::begin(ListKind kind, const Atoms& atoms, const SearchRange& range,
                                 const Marker& marker) {
  kind_ = kind;
  atoms_ = &atoms;
  marker_ = &marker;
  cutoff_squares_ = range.cutoffs();
  for (double& cutoff : cutoff_squares_) cutoff = cutoff > 0 ? cutoff * cutoff : -1;
  types_ = static_cast<std::size_t>(std::lround(std::sqrt(cutoff_squares_.size())));
  count_ = 0;
  return *this;
}

// Each pass writes every entry and advances only past those that it keeps, which avoids branches.
void NeighborRows::visit(const Slots& slots, PairQueue& pairs) {
  const std::size_t most = count_ + 2 * pairs.count;
  if (entries_.size() < most) entries_.resize(most + most / 4);
  Entry* entries = &entries_[count_];
  std::size_t count = take_close_pairs(slots, pairs, entries);
  if (pairs.one_sided && kind_ == ListKind::kHalfNewtonOn) count = keep_our_half(entries, count);
  count_ += mark(entries, count, kind_ == ListKind::kFull && !pairs.one_sided);
}

std::size_t NeighborRows::take_close_pairs(const Slots& slots, const PairQueue& pairs,
                                           Entry* entries) const {
  const int* type = atoms_->type;
  std::size_t count = 0;
  for (std::size_t k = 0; k < pairs.count; ++k) {
    const Index other = slots.atom[pairs.first[k]];
    const Index owned = slots.atom[pairs.second[k]];
    const Quad r = slots.packed[pairs.first[k]].position - slots.packed[pairs.second[k]].position;
    entries[count] = {owned, static_cast<int>(other)};
    count += dot(r, r) <= cutoff_squares_[(type[owned] - 1) * types_ + type[other] - 1] ? 1 : 0;
  }
  return count;
}

// Both owners find a pair with a ghost. The higher ID keeps it if the IDs differ in parity, and
// otherwise the lower, which shares the pairs evenly however the IDs are laid out in space.
std::size_t NeighborRows::keep_our_half(Entry* entries, std::size_t count) const {
  std::size_t kept = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const Entry entry = entries[kept] = entries[k];
    const std::int32_t own = atoms_->id[entry.row];
    const std::int32_t other = atoms_->id[entry.other];
    bool is_ours = (own > other) == (((own ^ other) & 1) != 0);
    if (own == other) {
      is_ours = points_forward(quad_at(atoms_->position, entry.other) -
                               quad_at(atoms_->position, entry.row));
    }
    kept += is_ours ? 1 : 0;
  }
  return kept;
}

// If `is_mutual`, this also adds each pair to the row of its other atom.
std::size_t NeighborRows::mark(Entry* entries, std::size_t count, bool is_mutual) const {
  if (!*marker_ && !is_mutual) return count;
  Entry* reversed = entries + count;
  std::size_t kept = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const auto [owned, other] = entries[k];
    const int bits = *marker_ ? (*marker_)(other, owned) : 0;
    entries[kept] = {owned, other | bits};
    reversed[kept] = {static_cast<Index>(other), static_cast<int>(owned) | bits};
    kept += bits != kLeftOut ? 1 : 0;
  }
  if (!is_mutual) return kept;
  if (kept < count) std::copy_n(reversed, kept, entries + kept);
  return 2 * kept;
}

// A counting sort. Each row is filled from its end, which leaves its pointer at its start.
void NeighborRows::finish() {
  lengths_.assign(atoms_->owned, 0);
  rows_.resize(atoms_->owned);
  storage_.resize(std::max(storage_.size(), count_ + 1));
  for (std::size_t k = 0; k < count_; ++k) ++lengths_[entries_[k].row];
  int* end = storage_.data();
  for (std::size_t i = 0; i < rows_.size(); ++i) rows_[i] = end += lengths_[i];
  for (std::size_t k = 0; k < count_; ++k) *--rows_[entries_[k].row] = entries_[k].other;
}

std::size_t NeighborRows::bytes() const {
  return entries_.capacity() * sizeof(Entry) + rows_.capacity() * sizeof(int*) +
         (lengths_.capacity() + storage_.capacity()) * sizeof(int);
}

}  // namespace shf
