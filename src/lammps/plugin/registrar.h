#pragma once

#include "compute.h"
#include "error.h"
#include "fix.h"
#include "force.h"
#include "lammps.h"
#include "modify.h"
#include "pair.h"

namespace shf {

// Adds styles to one LAMMPS instance. Names must be string literals, since LAMMPS keeps them.
class Registrar {
 public:
  // Takes the arguments that LAMMPS gives to a plugin, and the version that we were built for.
  Registrar(void* lammps, void* plugin, void* register_style, const char* version)
      : lammps_(static_cast<LAMMPS_NS::LAMMPS*>(lammps)),
        plugin_(plugin),
        register_style_(reinterpret_cast<RegisterStyle*>(register_style)),
        version_(version) {}

  template <typename Style>
  void pair(const char* name) const {
    add(*lammps_->force->pair_map, "pair", name, &create<LAMMPS_NS::Pair, Style>);
  }

  template <typename Style>
  void fix(const char* name) const {
    add(*lammps_->modify->fix_map, "fix", name, &create<LAMMPS_NS::Fix, Style, int, char**>);
  }

  template <typename Style>
  void compute(const char* name) const {
    add(*lammps_->modify->compute_map, "compute", name,
        &create<LAMMPS_NS::Compute, Style, int, char**>);
  }

 private:
  // The layout of lammpsplugin_t, whose header LAMMPS does not install.
  struct Record {
    const char* version;
    const char* category;
    const char* name;
    const char* info;
    const char* author;
    void* creator;
    void* plugin;
  };
  using RegisterStyle = void(Record*, void* lammps);

  template <typename Base, typename Style, typename... Arguments>
  static Base* create(LAMMPS_NS::LAMMPS* lammps, Arguments... arguments) {
    // Kokkos keeps its own copies of the atoms' arrays and reorders them behind the styles' back.
    if (lammps->kokkos != nullptr) {
      lammps->error->all(FLERR,
                         "The styles of lammps-shf do not run under Kokkos: start LAMMPS without "
                         "'-k on', or use the stock styles");
    }
    return new Style(lammps, arguments...);
  }

  template <typename Map>
  void add(Map& styles, const char* category, const char* name,
           typename Map::mapped_type creator) const {
    const auto known = styles.find(name);
    if (known != styles.end() && known->second == creator) return;  // loading twice is harmless

    Record record{
        version_, category, name, name, "lammps-shf " SHF_VERSION, reinterpret_cast<void*>(creator),
        plugin_};
    register_style_(&record, lammps_);
    // LAMMPS lists plugins for the whole process, and ignores those that another instance loaded.
    styles.emplace(name, creator);
  }

  LAMMPS_NS::LAMMPS* lammps_;
  void* plugin_;
  RegisterStyle* register_style_;
  const char* version_;
};

}  // namespace shf
