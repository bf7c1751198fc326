// What one step of fix shf leaves for the next, beside positions and velocities; whether that still
// belongs to the system when a run starts; and its part of a restart file.
#pragma once

#include <array>
#include <cstdint>

#include "core/record.h"
#include "core/scheme_options.h"
#include "lammps/forces/evaluator.h"
#include "lammps/host/scoped_box.h"
#include "lammps/host/state_checksum.h"
#include "lammps/internals/restart_framing.h"
#include "step/shadow.h"

namespace shf {

class History : protected LAMMPS_NS::Pointers {
 public:
  // A vector for each atom, with the symbols of doc/theory.md. Restart files have them in this
  // order.
  enum Name : std::uint8_t {
    kPositionOffset,  // x - q
    kVelocityOffset,  // w - v
    kDragOffset,      // u - w; the ab schemes have only this one, for l - v
    kC,               // C(k) / m, or S(k) / m with substeps
    kCBefore,         // the same for step k - 1
    kTheta,           // h theta(k) / m
    kT,               // T(k), which is the evaluator's thermal part
    kB,               // B(j) / m, with substeps
    kBBefore,         // B(j - 1) / m
    kForceOnOthers,   // on the atoms of other integrators, before any fix has acted
    kEarlyC,          // C(k) / m before any fix has acted, beside a Langevin thermostat
    kPausedVelocity,  // v as the last run left it
    kPositionAtKick,  // x before any fix has moved it with the box; see BoxMotion
    kMeteredForce,    // these two are of the last substep; see HeatMeter
    kMeteredPosition,
    kNames
  };

  History(PerAtomFix& fix, const SchemeOptions& options, const ForceEvaluator& forces);

  PerAtomArrays::Array& operator[](Name name) { return *arrays_[name]; }
  // Together with LAMMPS's positions and velocities.
  [[nodiscard]] ShadowState shadow_state();
  void zero();
  void zero(int i);

  // These three are collective.
  void check_restart_file() const;
  void begin_run(bool are_other_forces_unchanged);
  void pause(AtomsAs as);
  void note_step();
  // Whether the atoms and the settings are just as the last step left them.
  [[nodiscard]] bool is_exact() const { return is_exact_; }
  // Whether no step has followed a record from before version 3, which must go on as it did then.
  [[nodiscard]] bool is_from_old_file() const { return is_from_old_file_; }

  void write(RecordWriter& record) const;
  void read(RecordReader& record);
  [[nodiscard]] int numbers_per_atom() const;
  int pack(int i, double* buffer);
  void unpack(int i, StoredNumbers stored);

  StepSize step;  // of the step that left the history; h is 0 if that is not known
  BoxShape box_at_kick{};

 private:
  enum class Family : std::uint32_t { kAb, kBa, kShadow };

  [[nodiscard]] Family family() const;
  [[nodiscard]] StateChecksum present_checksum(AtomsAs as) const;
  void add_fixes_and_charges_to(Fingerprint& settings) const;
  void unpack_version_1(int i, StoredNumbers stored);
  [[noreturn]] void stop_misplaced() const;

  int group_bit_;
  const SchemeOptions& options_;
  const ForceEvaluator& forces_;
  std::array<PerAtomArrays::Array*, kNames> arrays_{};
  StateChecksum checksum_;  // as the last run left it
  bool is_exact_ = false;
  bool is_from_old_file_ = false;

  // Of the restart file that is being read.
  std::uint32_t file_version_ = 0;
  std::uint32_t arrays_in_file_ = 0;  // a bit for each Name
  bool is_misplaced_ = false;         // whether an atom was offered the numbers of another
  bool is_damaged_ = false;
};

}  // namespace shf
