#include "support/simulation.h"

#include <array>
#include <cstdio>
#include <cstdlib>
#include <iterator>
#include <map>
#include <regex>
#include <sstream>
#include <utility>

#include "atom.h"
#include "compute.h"
#include "domain.h"
#include "lammps.h"
#include "library.h"
#include "modify.h"
#include "support/world.h"

namespace shf::test {
namespace {

// How long a rank with an error of its own waits for the others to leave LAMMPS.
constexpr double kPatienceSeconds = 20.0;

// Values of this rank's atoms: for each its ID, then `columns` numbers.
struct Rows {
  int columns = 0;  // 0 if there is no such quantity
  std::vector<double> numbers;
};

template <typename Entry>
Rows tabulate(const LAMMPS_NS::Atom& atom, int columns, Entry entry) {
  Rows rows{columns, {}};
  for (int i = 0; i < atom.nlocal; ++i) {
    rows.numbers.push_back(static_cast<double>(atom.tag[i]));
    for (int k = 0; k < columns; ++k) rows.numbers.push_back(static_cast<double>(entry(i, k)));
  }
  return rows;
}

Rows rows_of_compute(LAMMPS_NS::LAMMPS& lammps, const std::string& id) {
  const LAMMPS_NS::Compute* compute = lammps.modify->get_compute_by_id(id);
  if (compute == nullptr || compute->peratom_flag == 0) return {};
  const int columns = compute->size_peratom_cols;
  lammps_extract_compute(&lammps, id.c_str(), LMP_STYLE_ATOM,
                         columns == 0 ? LMP_TYPE_VECTOR : LMP_TYPE_ARRAY);
  if (lammps_has_error(&lammps) != 0) return {};
  if (columns == 0) {
    return tabulate(*lammps.atom, 1, [&](int i, int) { return compute->vector_atom[i]; });
  }
  return tabulate(*lammps.atom, columns, [&](int i, int k) { return compute->array_atom[i][k]; });
}

Rows rows_of(LAMMPS_NS::LAMMPS& lammps, const std::string& name) {
  const LAMMPS_NS::Atom& atom = *lammps.atom;
  if (name == "id") return tabulate(atom, 1, [&](int i, int) { return atom.tag[i]; });
  if (name == "type") return tabulate(atom, 1, [&](int i, int) { return atom.type[i]; });
  if (name == "x") return tabulate(atom, 3, [&](int i, int k) { return atom.x[i][k]; });
  if (name == "v") return tabulate(atom, 3, [&](int i, int k) { return atom.v[i][k]; });
  if (name == "f") return tabulate(atom, 3, [&](int i, int k) { return atom.f[i][k]; });
  if (name == "xu") {
    return tabulate(atom, 3, [&](int i, int k) {
      std::array<double, 3> unwrapped{};
      lammps.domain->unmap(atom.x[i], atom.image[i], unwrapped.data());
      return unwrapped[k];
    });
  }
  return name.rfind("c_", 0) == 0 ? rows_of_compute(lammps, name.substr(2)) : Rows{};
}

std::vector<double> gather_by_id(const Rows& rows) {
  std::multimap<double, std::vector<double>> by_id;
  const int columns = static_cast<int>(world::broadcast(std::vector<double>(rows.columns)).size());
  for (int rank = 0; rank < world::size(); ++rank) {
    const std::vector<double> numbers = world::broadcast(rows.numbers, rank);
    for (auto row = numbers.begin(); row != numbers.end(); row += 1 + columns) {
      by_id.emplace(*row, std::vector<double>(row + 1, row + 1 + columns));
    }
  }
  std::vector<double> values;
  for (const auto& [id, row] : by_id) values.insert(values.end(), row.begin(), row.end());
  return values;
}

// To survey the statistical tests over seeds, SHF_TEST_SEED gives digits to put before each.
std::string reseeded(const std::string& script) {
  const char* digits = std::getenv("SHF_TEST_SEED");
  if (digits == nullptr) return script;
  const std::regex seed(R"((dpd\S*tstat\S*( \S+){3} |dpd(/ext)?(/shf)?( \S+){2} ))");
  std::istringstream lines(script);
  std::string result;
  for (std::string line; std::getline(lines, line); result += line + '\n') {
    if (line.find("pair_style") == std::string::npos) continue;
    line = std::regex_replace(line, seed, std::string("$01") + digits);
  }
  return result;
}

}  // namespace

Simulation::Simulation(int ranks, std::vector<std::string> flags)
    : Simulation(WithoutPlugin{}, ranks, std::move(flags)) {
  run("plugin load \"" SHF_PLUGIN "\"");
}

Simulation::Simulation(WithoutPlugin /*unused*/, int ranks, std::vector<std::string> flags) {
  if (ranks < 1 || ranks > world::size()) {
    throw std::invalid_argument("This test needs mpirun -n " + std::to_string(ranks));
  }
  MPI_Comm_split(MPI_COMM_WORLD, world::rank() < ranks ? 0 : MPI_UNDEFINED, 0, &comm_);
  if (active()) {
    flags.insert(flags.begin(),
                 {"lmp", "-screen", directory_.path("screen"), "-log", "none", "-nocite"});
    std::vector<char*> arguments;
    arguments.reserve(flags.size() + 1);
    for (std::string& flag : flags) arguments.push_back(flag.data());
    arguments.push_back(nullptr);
    lammps_ = lammps_open(static_cast<int>(flags.size()), arguments.data(), comm_, nullptr);
  }
  if (world::minimum(active() && lammps_ == nullptr ? 0 : 1) == 0) {
    throw LammpsError("LAMMPS did not start:\n" + directory_.read("screen"));
  }
}

Simulation::~Simulation() {
  if (!active()) return;
  lammps_close(lammps_);
  MPI_Comm_free(&comm_);
}

void Simulation::run(const std::string& script) {
  if (active()) lammps_commands_string(lammps_, reseeded(script).c_str());
  throw_on_error();
}

std::string Simulation::error_of(const std::string& script) {
  if (active()) lammps_commands_string(lammps_, script.c_str());
  const std::string error = shared_error();
  return error.substr(0, error.find("Last input line"));
}

double Simulation::value(const std::string& formula) {
  // A new name each time, since an error leaves a variable marked as being evaluated.
  const std::string name = "shf_test_" + std::to_string(++variable_count_);
  run("variable " + name + " equal \"" + formula + "\"");
  double result = 0.0;
  if (active()) {
    void* number = lammps_extract_variable(lammps_, name.c_str(), nullptr);
    if (number != nullptr) result = *static_cast<double*>(number);
    lammps_free(number);
  }
  throw_on_error();
  return world::broadcast(std::vector<double>{result}).front();
}

std::vector<double> Simulation::per_atom(const std::string& name) {
  const Rows rows = active() ? rows_of(*static_cast<LAMMPS_NS::LAMMPS*>(lammps_), name) : Rows{};
  throw_on_error();
  if (world::minimum(active() ? rows.columns : 1) == 0) {
    throw std::invalid_argument("There is no per-atom quantity '" + name + "'");
  }
  return gather_by_id(rows);
}

void Simulation::set_external_forces(const std::string& fix_id, double size) {
  if (!active()) return;
  double** forces = lammps_fix_external_get_force(lammps_, fix_id.c_str());
  for (int i = 0; i < lammps_extract_setting(lammps_, "nlocal"); ++i) {
    for (int k = 0; k < 3; ++k) forces[i][k] = size * (k - 0.5);
  }
}

std::string Simulation::output() {
  if (active()) lammps_flush_buffers(lammps_);
  return directory_.read("screen");
}

bool Simulation::has_style(const std::string& category, const std::string& name) {
  return world::minimum(active() ? lammps_has_style(lammps_, category.c_str(), name.c_str()) : 1) !=
         0;
}

std::vector<std::string> Simulation::style_names(const std::string& category) {
  std::string text;
  for (int n = 0; active() && n < lammps_style_count(lammps_, category.c_str()); ++n) {
    std::array<char, 256> name{};
    lammps_style_name(lammps_, category.c_str(), n, name.data(), name.size());
    text.append(name.data()).append(" ");
  }
  std::istringstream words(world::broadcast(text));
  return {std::istream_iterator<std::string>(words), {}};
}

// Takes the pending error, if any, of the first rank that has one.
std::string Simulation::shared_error() {
  std::array<char, 4096> message{};
  const bool failed = active() && lammps_has_error(lammps_) != 0;
  if (failed) lammps_get_last_error_message(lammps_, message.data(), message.size());

  int first = failed ? world::rank() : world::size();
  MPI_Request request{};
  MPI_Iallreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD, &request);
  while (!world::wait_for(request, kPatienceSeconds)) {
    if (!failed) continue;
    std::fprintf(stderr, "Other ranks hang after this error: %s\n", message.data());
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  }
  return first < world::size() ? world::broadcast(std::string(message.data()), first) : "";
}

void Simulation::throw_on_error() {
  const std::string error = shared_error();
  if (!error.empty()) throw LammpsError(error);
}

}  // namespace shf::test
