// The ghosts of a subdomain that is wider than they are deep: one swap through each face, in which
// the ghosts of the earlier axes are passed on. They are those of `comm_style brick`, in its order.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "kernel/search/border.h"
#include "lammps/host/queries.h"

namespace shf {

// All calls are collective.
class GhostSwaps : protected LAMMPS_NS::Pointers {
 public:
  using Pointers::Pointers;

  // Takes up the subdomains and the depth of the ghosts. False if one swap a face is too few.
  bool lay_out();
  // Not collective.
  [[nodiscard]] bool holds_all_atoms() const;
  // False if a rank's arrays have no room for its ghosts. Only LAMMPS can make them longer.
  bool choose_ghosts();
  // Neither of these two is collective. The first points the owned atoms' rows to positions at
  // which any rule of this kind would choose the same ghosts.
  void point_to_places(double** rows);
  [[nodiscard]] OwnImages own_images() const;

  void send_motion(bool with_velocities);
  void collect_forces();

  // With a style's own packing, of up to `width` numbers for each atom.
  template <class Style>
  void forward(Style& style, int width) {
    for (Swap& swap : swaps_) {
      const AtomList& sent = sent_in(swap);
      const int count = static_cast<int>(sent.count);
      const int packed = style.pack_forward_comm(count, as_ints(sent), outbox(width * sent.count),
                                                 swap.is_wrapped() ? 1 : 0, swap.image.data());
      style.unpack_forward_comm(
          swap.ghosts.size(), swap.ghosts.begin,
          pass(count > 0 ? swap.to : kNobody, packed, swap.from, width * swap.ghosts.size()));
    }
  }

  template <class Style>
  void reverse(Style& style, int width) {
    for (auto swap = swaps_.rbegin(); swap != swaps_.rend(); ++swap) {
      const AtomList& sent = sent_in(*swap);
      const Index count = swap->ghosts.size();
      const int packed = style.pack_reverse_comm(count, swap->ghosts.begin, outbox(width * count));
      style.unpack_reverse_comm(
          static_cast<int>(sent.count), as_ints(sent),
          pass(count > 0 ? swap->from : kNobody, packed, swap->to, width * sent.count));
    }
  }

 private:
  static constexpr int kNobody = -1;
  static constexpr std::size_t kSetsOfFaces = 64;

  struct Swap {
    std::size_t face = 0;
    int to = kNobody;
    int from = kNobody;
    std::array<int, 6> image{};  // of the box, in which the atoms arrive; in the order of Domain::h
    Range ghosts;

    [[nodiscard]] bool is_wrapped() const { return image[face / 2] != 0; }
  };

  // One of LAMMPS's per-atom arrays.
  struct Column {
    void* rows = nullptr;
    std::size_t bytes = 0;  // of a row
    Quad shift;             // for vectors

    void gather(const AtomList& atoms, std::byte* to) const;
  };
  using Columns = std::array<Column, 8>;

  // LAMMPS's styles only read the list.
  static int* as_ints(const AtomList& list) {
    return reinterpret_cast<int*>(const_cast<Index*>(list.begin()));  // NOLINT(*const-cast)
  }
  [[nodiscard]] const AtomList& sent_in(const Swap& swap) const {
    return swap.to != kNobody ? border_[swap.face] : none_;
  }
  [[nodiscard]] Column velocities_in(const Swap& swap) const;
  [[nodiscard]] bool has_room_for(const Swap& swap) const {
    return swap.ghosts.end <= static_cast<Index>(atom->nmax);
  }
  [[nodiscard]] bool is_other_rank(int rank) const { return rank != kNobody && rank != comm->me; }
  void find_originals();

  static std::size_t numbers_in_message(const Columns& columns, std::size_t atoms);
  static void pack(const Columns& columns, const AtomList& atoms, std::vector<double>& message);
  void receive(const Swap& swap, const Columns& columns);
  void send(Swap* both, const std::array<Columns, 2>& columns, std::optional<Index> first_ghost);
  static double* room_in(std::vector<double>& box, std::size_t numbers) {
    if (box.size() < numbers) box.resize(numbers);
    return box.data();
  }
  double* outbox(std::size_t numbers) { return room_in(outboxes_[0], numbers); }
  double* pass(int to, std::size_t numbers, int from, std::size_t room);

  Extent subdomain_;
  Extent core_;  // which no neighbour's ghosts reach
  std::vector<Swap> swaps_;
  Border border_;
  AtomList none_;
  std::vector<Index> originals_;  // see OwnImages; empty if there are none
  std::array<double, 3 * kSetsOfFaces> places_{};
  std::array<std::vector<double>, 2> outboxes_;
  std::vector<double> inbox_;
};

}  // namespace shf
