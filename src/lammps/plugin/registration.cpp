// The styles of the plugin. The loader calls this once it has checked the host.

#include "lammps/compute/compute_temp_config.h"
#include "lammps/fix/fix_shf.h"
#include "lammps/fix/fix_shf_kubo.h"
#include "lammps/fix/fix_shf_press.h"
#include "lammps/host/advice.h"
#include "lammps/hybrid/pair_table.h"
#include "lammps/internals/run_command.h"
#include "lammps/pair/pair_dpd.h"
#include "lammps/pair/pair_dpd_slater.h"
#include "lammps/pair/pair_mdpd.h"
#include "lammps/pair/pair_mdpd_rhosum.h"
#include "lammps/pair/pair_slater.h"
#include "lammps/plugin/registrar.h"
#include "lammps/wall/fix_shf_wall.h"

extern "C" void shf_register_styles(void* lammps, void* plugin, void* register_style,
                                    const char* version) {
  const shf::Registrar add(lammps, plugin, register_style, version);
  add.pair<shf::PairDpdStyle<false, false>>("dpd/shf");
  add.pair<shf::PairDpdStyle<true, false>>("dpd/tstat/shf");
  add.pair<shf::PairDpdStyle<false, true>>("dpd/ext/shf");
  add.pair<shf::PairDpdStyle<true, true>>("dpd/ext/tstat/shf");
  add.pair<shf::PairDpdSlater>("dpd/coul/slater/long/shf");
  add.pair<shf::PairSlater>("coul/slater/long/shf");
  add.pair<shf::PairMdpd>("mdpd/shf");
  add.pair<shf::PairMdpdRhosum>("mdpd/rhosum/shf");
  add.pair<shf::PairTable>("table/shf");
  shf::announce_missing_styles(static_cast<LAMMPS_NS::LAMMPS*>(lammps));
  shf::guard_run_command(static_cast<LAMMPS_NS::LAMMPS*>(lammps));
  add.fix<shf::FixShf>("shf");
  add.fix<shf::FixShfKubo>("shf/kubo");
  add.fix<shf::FixShfPress>("shf/press");
  add.fix<shf::FixShfWall>("shf/wall");
  add.compute<shf::ComputeTempConfig>("temp/config");
}
