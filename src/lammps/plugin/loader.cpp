// shfplugin.so, the file that LAMMPS opens.
//
// LAMMPS resolves all of a plugin's symbols at once, so one built for another LAMMPS would fail
// with an obscure symbol error, or load and then corrupt memory. This loader needs no symbol of
// LAMMPS or MPI. It asks the host what it is, and opens the styles only if they were built for it.

#include <dlfcn.h>

#include <cstdio>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>

namespace shf {
namespace {

// What must agree between a plugin and the LAMMPS that loads it.
struct Build {
  std::string version;
  std::string sizes;
  std::string mpi;

  std::string describe() const { return "LAMMPS " + version + ", " + sizes + ", " + mpi; }
};

// The running LAMMPS, seen through its C interface, which is stable between versions.
class Host {
 public:
  Host(void* lammps, void* host_function) : lammps_(lammps), library_(open(host_function)) {}

  Build build() const {
    const auto global = function<const char*(void*, const char*)>("lammps_extract_global");
    const char* version = global(lammps_, "lammps_version");
    return {version != nullptr ? version : "of unknown version", sizes(), mpi_family()};
  }

  // Prints from the first rank, to the screen and the log if this LAMMPS lets us.
  void warn(const std::string& message) const {
    if (!has("lammps_extract_setting") || setting("world_rank") <= 0) {
      if (has("lammps_error")) {
        constexpr int kWarning = 0;
        function<void(void*, int, const char*)>("lammps_error")(lammps_, kWarning, message.c_str());
      } else {
        std::fprintf(stderr, "WARNING: %s\n", message.c_str());
      }
    }
  }

 private:
  // RTLD_GLOBAL offers the host's symbols to the styles even if a program opened it privately.
  static void* open(void* host_function) {
    Dl_info info{};
    void* library = nullptr;
    if (dladdr(host_function, &info) != 0) {
      library = dlopen(info.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_GLOBAL);
    }
    return library != nullptr ? library : RTLD_DEFAULT;  // a static LAMMPS is the program itself
  }

  bool has(const char* symbol) const { return dlsym(library_, symbol) != nullptr; }

  template <typename Signature>
  Signature* function(const char* name) const {
    void* address = dlsym(library_, name);
    if (address == nullptr) throw std::runtime_error(std::string("LAMMPS does not export ") + name);
    return reinterpret_cast<Signature*>(address);
  }

  int setting(const char* name) const {
    return function<int(void*, const char*)>("lammps_extract_setting")(lammps_, name);
  }

  std::string sizes() const {
    const auto word = [this](const char* type) { return setting(type) == 8 ? "big" : "small"; };
    return std::string(word("tagint")) + word("bigint");
  }

  // Libraries of one family share their types and constants. Intel MPI, MVAPICH and Cray MPICH
  // belong to MPICH's, whose mpi.h refers to MPIR_Dup_fn.
  std::string mpi_family() const {
    if (function<int()>("lammps_config_has_mpi_support")() == 0) return "no MPI";
    if (has("ompi_mpi_comm_world")) return "Open MPI";
    return has("MPIR_Dup_fn") ? "MPICH" : "other MPI";
  }

  void* lammps_;
  void* library_;
};

// Found once, since a relative path would go stale when a script changes folder.
const std::filesystem::path& own_path() {
  static const std::filesystem::path path = [] {
    Dl_info info{};
    dladdr(reinterpret_cast<void*>(&own_path), &info);
    std::error_code ignored;
    return std::filesystem::weakly_canonical(info.dli_fname, ignored);
  }();
  return path;
}

void require_match(const Build& host) {
  const std::string built_for = Build{SHF_HOST_VERSION, SHF_HOST_SIZES, SHF_HOST_MPI}.describe();
  if (host.describe() == built_for) return;
  throw std::runtime_error("it was built for another LAMMPS.\n  built for: " + built_for +
                           "\n  this is:   " + host.describe());
}

// LAMMPS's C interface does not tell how it formats messages, but the symbol that is missing does.
std::string explain_link_fault(const std::string& fault) {
  const auto names = [&fault](const char* part) { return fault.find(part) != std::string::npos; };
  if (!names("undefined symbol")) return fault;
  if (names("N3fmt")) {
    return "this LAMMPS seems to be C++20, and needs -DLAMMPS_CXX_STANDARD=20.\n  " + fault;
  }
  if (names("basic_format_args")) {
    return "this LAMMPS seems to be C++17, and needs -DLAMMPS_CXX_STANDARD=17.\n  " + fault;
  }
  return fault;
}

using Registration = void(void* lammps, void* plugin, void* register_style, const char* version);

// The styles stay in memory for good: LAMMPS closes a plugin when one instance ends, although
// another may still be using it.
Registration* open_styles() {
  const std::filesystem::path path = own_path().parent_path() / SHF_STYLES_FILE;
  void* styles = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  void* entry = styles != nullptr ? dlsym(styles, "shf_register_styles") : nullptr;
  if (entry == nullptr) throw std::runtime_error(explain_link_fault(dlerror()));
  return reinterpret_cast<Registration*>(entry);
}

constexpr std::string_view kRemedy =
    "\nRebuild it in a new build folder, with the MPI of this LAMMPS (see doc/building.md):"
    "\n  cmake -S lammps-shf -B FOLDER -DLAMMPS_ROOT=<source tree or prefix of this LAMMPS>"
    "\n  cmake --build FOLDER"
    "\nUntil then, -sf shf runs the stock styles.";

}  // namespace
}  // namespace shf

extern "C" void lammpsplugin_init(void* lammps, void* plugin, void* register_style) {
  const shf::Host host(lammps, register_style);
  shf::Registration* register_styles = nullptr;
  try {
    shf::require_match(host.build());
    register_styles = shf::open_styles();
  } catch (const std::runtime_error& fault) {
    host.warn("No styles were loaded from " + shf::own_path().string() + ": " + fault.what() +
              std::string(shf::kRemedy));
    return;
  }
  register_styles(lammps, plugin, register_style, SHF_HOST_VERSION);
}
