// Where the pair styles are in their noise: the count of draws, and the salt of the key.
//
// It is a fix of our own adding, since that outlives any pair style and always gets into restart
// files, which the sub-styles of a hybrid do not.
#pragma once

#include <cstdint>
#include <cstdio>
#include <utility>

#include "fix.h"
#include "update.h"

#include "lammps/host/state_checksum.h"

namespace shf {

class NoiseClock : public LAMMPS_NS::Fix {
 public:
  static constexpr const char* kName = "SHF_NOISE";

  NoiseClock(LAMMPS_NS::LAMMPS* lmp, int narg, char** arg);

  int setmask() override { return 0; }
  void init() override;
  void post_run() override;
  void write_restart(FILE* file) override;
  void restart(char* record) override;

  // A pair style calls this when it sets up a run. LAMMPS calls `init` for each frame of a rerun
  // too.
  void expect_setup() { awaits_setup_ = true; }
  // Call it on each force evaluation. Unlike the time step, the count never goes back.
  std::uint64_t advance();
  // An inner step of this length has one draw of its own, whatever LAMMPS's clock says.
  void begin_inner_step(double length);
  void end_inner_step();
  // The time for which a draw acts.
  [[nodiscard]] double step() const { return inner_step_ > 0 ? inner_step_ : update->dt; }
  // For the present draw or a later one.
  [[nodiscard]] std::uint32_t salt(std::uint64_t draw) const {
    return draw == saved_.draw ? saved_.salt : saved_.later_salt;
  }
  // For the restart files that have a count in another record, and no salt.
  void resume_at(std::uint64_t draw);

 private:
  enum Stage : std::uint32_t { kUnstarted, kStarted, kPaused };

  // The body of the restart record.
  struct Saved {
    std::uint64_t draw = 0;
    std::uint32_t salt = 0;  // 0 until the next run takes one from the atoms
    std::uint32_t later_salt = 0;
    std::int32_t partition = 0;
    Stage stage = kUnstarted;
    BoundaryFlow flow;  // these two are of the moment of the pause
    StateSums atoms;
  };

  [[nodiscard]] Saved paused(AtomsAs as) const;
  void tick();

  Saved saved_;
  std::pair<LAMMPS_NS::bigint, double> time_of_draw_;
  bool awaits_setup_ = false;
  double inner_step_ = 0;
};

}  // namespace shf
