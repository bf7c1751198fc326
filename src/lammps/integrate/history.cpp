#include "lammps/integrate/history.h"

#include <algorithm>
#include <bitset>
#include <utility>

#include "lammps/host/queries.h"

namespace shf {

History::History(PerAtomFix& fix, const SchemeOptions& options, const ForceEvaluator& forces)
    : Pointers(fix.host()), group_bit_(fix.groupbit), options_(options), forces_(forces) {
  for (int name = 0; name < kNames; ++name)
    arrays_[name] = name == kT ? &forces.dpd.thermal : &fix.arrays.declare(3);
  if (family() == Family::kAb) arrays_[kDragOffset]->allocate();
  for (int name = 0; family() == Family::kShadow && name <= kT; ++name) arrays_[name]->allocate();
}

History::Family History::family() const {
  if (options_.is_shadow) return Family::kShadow;
  return options_.is_ba ? Family::kBa : Family::kAb;
}

ShadowState History::shadow_state() {
  const auto of = [&](Name name) { return arrays_[name]->data(); };
  return {flat(atom->x),   flat(atom->v), of(kPositionOffset), of(kVelocityOffset),
          of(kDragOffset), of(kC),        of(kCBefore),        of(kTheta),
          of(kB),          of(kBBefore)};
}

void History::zero() {
  for (PerAtomArrays::Array* array : arrays_) array->zero();
}

void History::zero(int i) {
  for (PerAtomArrays::Array* array : arrays_) {
    if (array->is_allocated()) set_at(array->data(), i, {});
  }
}

void History::check_restart_file() const {
  if (file_version_ == 0 || !on_any_rank(is_damaged_, world)) return;
  error->all(FLERR, "The restart record of fix shf {}", RecordReader::kDamaged);
}

void History::begin_run(bool are_other_forces_unchanged) {
  if (family() == Family::kBa) return;
  const StateChecksum present = present_checksum(AtomsAs::kTheyAre);
  is_exact_ = checksum_.matches(present);
  const bool have_atoms_stayed = checksum_.atoms.sums[0].matches(present.atoms.sums[0]);
  if (!have_atoms_stayed) arrays_[kPositionAtKick]->release();
  if (on_any_rank(std::exchange(is_misplaced_, false), world) && is_exact_) stop_misplaced();
  is_exact_ &= are_other_forces_unchanged;
  if (is_exact_ && step.h == 0) step.h = update->dt;
  // Only the shadow scheme sifts a history that is no longer exact.
  if (!is_exact_ && (family() == Family::kAb || step.h == 0)) zero();
  is_exact_ |= family() == Family::kAb;
}

void History::note_step() {
  is_exact_ = true;
  is_from_old_file_ = false;
  arrays_[kPausedVelocity]->release();
}

void History::pause(AtomsAs as) {
  if (forces_.dpd_styles().empty() || family() == Family::kBa) return;
  checksum_ = is_exact_ ? present_checksum(as) : StateChecksum();
  if (!is_exact_ || family() != Family::kShadow) return;
  arrays_[kPausedVelocity]->allocate();
  std::copy_n(flat(atom->v), 3 * atom->nlocal, arrays_[kPausedVelocity]->data());
}

// Restart files hold this hash, so it must not change for the schemes that they may have.
StateChecksum History::present_checksum(AtomsAs as) const {
  Fingerprint settings;
  if (family() == Family::kShadow) {
    settings.add(options_.kind());
    if (options_.is_auto || options_.substeps > 1)
      settings.add(options_.is_auto ? 0 : options_.substeps);
    add_fixes_and_charges_to(settings);
  } else {
    settings.add(options_.ab);
    settings.add(options_.independent_noise);
  }
  for (const PairDpd* pair : forces_.dpd_styles()) pair->add_coefficients_to(settings);
  return StateChecksum::of(lmp, group_bit_, settings, as);
}

// The history holds their forces too. The order and the IDs of the fixes do not matter.
void History::add_fixes_and_charges_to(Fingerprint& settings) const {
  std::uint64_t fixes = 0;
  for (LAMMPS_NS::Fix* fix : all_fixes(*modify)) {
    if (!has_hook(lmp, *fix, Hook::POST_FORCE) && fix->time_integrate == 0) continue;
    Fingerprint one;
    one.add_text(fix->style);
    one.add(fix->groupbit);
    fixes += one.value();
  }
  settings.add(fixes);
  if (atom->q_flag == 0) return;

  LAMMPS_NS::bigint charges = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    Fingerprint one;
    one.add(static_cast<std::uint32_t>(atom->tag[i]));
    one.add(atom->q[i]);
    charges += static_cast<LAMMPS_NS::bigint>(one.value() >> 32U);
  }
  MPI_Allreduce(MPI_IN_PLACE, &charges, 1, MPI_LMP_BIGINT, MPI_SUM, world);
  settings.add(charges);
}

void History::write(RecordWriter& record) const {
  std::uint32_t allocated = 0;
  for (std::uint32_t name = 0; name < kNames; ++name) {
    if (arrays_[name]->is_allocated()) allocated |= 1U << name;
  }
  record.put(checksum_);
  record.put(family());
  record.put(allocated);
  record.put(step.h);
  record.put(std::int32_t{step.substeps});
  record.put(box_at_kick);
}

void History::read(RecordReader& record) {
  file_version_ = record.version();
  is_from_old_file_ = file_version_ < 3;
  checksum_ = record.get<StateChecksum>();
  if (file_version_ == 1) {
    const bool has_draw = record.get<std::uint64_t>() != 0;
    const auto draw = record.get<std::uint64_t>();
    if (has_draw) internal_fix<NoiseClock>(lmp).resume_at(draw);
    if (family() == Family::kShadow) arrays_[kForceOnOthers]->allocate();
    return;
  }

  const auto stored_family = record.get<Family>();
  const auto stored_arrays = record.get<std::uint32_t>();
  const StepSize stored_step{record.get<double>(), record.get<std::int32_t>()};
  if (file_version_ >= 3) box_at_kick = record.get<BoxShape>();
  const bool has_bonded = (stored_arrays >> kB & 3U) == 3U;
  if (!(stored_step.h >= 0) || stored_step.substeps < 1 || stored_arrays >> kNames != 0 ||
      has_bonded != (stored_step.substeps > 1)) {
    RecordReader::damaged();
  }
  if (stored_family != family()) return;
  arrays_in_file_ = stored_arrays;
  step = stored_step;
  for (std::uint32_t name = 0; name < kNames; ++name) {
    if ((arrays_in_file_ >> name & 1U) != 0) arrays_[name]->allocate();
  }
}

int History::numbers_per_atom() const {
  const auto is_allocated = [](const PerAtomArrays::Array* array) { return array->is_allocated(); };
  return 3 + 3 * static_cast<int>(std::count_if(arrays_.begin(), arrays_.end(), is_allocated));
}

int History::pack(int i, double* buffer) {
  int count = 2;
  for (PerAtomArrays::Array* array : arrays_) {
    if (!array->is_allocated()) continue;
    set_at(buffer + count, 0, quad_at(array->data(), i));
    count += 3;
  }
  buffer[0] = count + 1;
  buffer[1] = static_cast<double>(atom->tag[i]);
  buffer[count] = checksum_of(buffer, count);
  return count + 1;
}

void History::unpack(int i, StoredNumbers stored) {
  if (file_version_ == 1) return unpack_version_1(i, stored);
  if (arrays_in_file_ == 0) return;
  const int count = 2 + 3 * static_cast<int>(std::bitset<kNames>(arrays_in_file_).count());
  if (file_version_ == 2 ? !stored.are(count) : !stored.are_intact(count + 1)) {
    is_damaged_ = true;
    return;
  }
  if (stored.values[1] != static_cast<double>(atom->tag[i])) {
    is_misplaced_ = true;
    return;
  }
  std::size_t next = 0;
  for (std::uint32_t name = 0; name < kNames; ++name) {
    if ((arrays_in_file_ >> name & 1U) == 0) continue;
    set_at(arrays_[name]->data(), i, quad_at(stored.values + 2, next++));
  }
}

// The checksum tells whether the numbers are those of this very scheme.
void History::unpack_version_1(int i, StoredNumbers stored) {
  const auto set = [&](Name name, const Quad& value) { set_at(arrays_[name]->data(), i, value); };
  if (family() == Family::kAb && stored.are(4)) set(kDragOffset, quad_at(stored.values + 1, 0));
  if (family() != Family::kShadow || !stored.are(16)) return;
  for (const Name name : {kPositionOffset, kVelocityOffset, kDragOffset, kC}) {
    set(name, quad_at(stored.values + 1, name));
  }
  // The last vector is [C(k-1) / 6 - 2 C(k) / 3] / m for our atoms, and the acceleration for those
  // of other integrators. Which an atom is, we cannot know yet; each uses only its own result.
  const Quad last = quad_at(stored.values + 1, 4);
  set(kCBefore, 6 * last + 4 * quad_at(stored.values + 1, kC));
  set(kForceOnOthers, mass_of(*atom, i) / force->ftm2v * last);
}

void History::stop_misplaced() const {
  error->all(FLERR,
             "Fix shf cannot match the history in the restart file to the atoms, which have been "
             "reordered: define the fix right after read_restart");
}

}  // namespace shf
