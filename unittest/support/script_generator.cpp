#include "support/script_generator.h"

#include <cstddef>
#include <random>

#include "support/script_parts.h"

namespace shf::test {
namespace {

class Generator {
 public:
  explicit Generator(std::uint32_t seed) : engine_(seed) {}

  RandomScript script() {
    RandomScript script;
    script.system = system();
    script.settings = pair_style();
    script.settings += bond_styles();
    script.settings += neighbor_settings();
    script.is_sheared =
        is_tilted_ && !is_slit_ && chance(2) && !has_charges_;  // a new box gets a new mesh
    script.fixes = fixes(script.is_sheared);
    script.scheme =
        one_of({"auto", "auto", "shadow", "shadow substeps 3", "shadow drag implicit tol 1e-12",
                "shadow substeps 2 drag implicit tol auto", "gw", "ab1 tol 1e-12", "ba"});
    for (int n = 0; n < 2; ++n) script.commands.push_back(command());
    script.ranks = 1 + below(4);
    script.other_ranks = 1 + (script.ranks + below(3)) % 4;
    return script;
  }

 private:
  // The standard fixes the engine's output, but not that of its distributions. Each draw is in a
  // statement of its own, or in a braced list, since the order of operands is up to the compiler.
  int below(int count) { return static_cast<int>(engine_() % count); }
  bool chance(int one_in) { return below(one_in) == 0; }
  std::string one_of(const std::vector<std::string>& choices) {
    return choices[below(static_cast<int>(choices.size()))];
  }
  std::string between(double low, double high) {
    return std::to_string(low + (high - low) * below(1000) / 1000);
  }
  std::string type() { return std::to_string(1 + below(types_)); }

  static std::string line(const std::vector<std::string>& words) {
    std::string text;
    for (const std::string& word : words) text += word + " ";
    return text + "\n";
  }

  std::string system() {
    is_flat_ = chance(6);
    has_bonds_ = !is_flat_ && chance(2);
    is_slit_ = !is_flat_ && chance(4);
    is_tilted_ = !is_slit_ && chance(3);
    has_charges_ = !is_flat_ && !is_slit_ && chance(5);
    types_ = 2 + below(3);
    std::string text = line({"newton", one_of({"on", "on", "off", "off on"})});
    text += line({"atom_style", has_bonds_ || has_charges_ ? "full" : "atomic"});
    if (is_flat_) text += "dimension 2\n";
    if (is_slit_) text += "boundary p p f\n";
    const double low = chance(4) ? 1000 : 0;
    const double edge = is_flat_ ? 8 : 4.2;
    text += line({"region box", is_tilted_ ? "prism" : "block", std::to_string(low),
                  between(low + edge, low + edge + 2), "0", between(edge, edge + 1),
                  is_flat_ ? "-0.5 0.5" : (is_slit_ ? "-1 5" : "0 4.3"),
                  is_tilted_ ? between(-1.5, 1.5) + " 0 0" : ""});
    text += line({"create_box", std::to_string(types_), "box", has_bonds_ ? kTopology : ""});
    text += "region core block INF INF INF INF 1 3\n";
    const std::string where = is_slit_ ? "core" : "NULL";
    if (has_bonds_) {
      text += line({"special_bonds lj/coul", one_of({"0 0 0", "1 1 1", "0 1 1", "0.5 0.7 1"})});
      text += "molecule chain ${chain}\n" +
              line({"create_atoms 0 random 20", type(), where, "mol chain 2"});
    }
    for (int n = 1; n <= types_; ++n) {
      text += line({"create_atoms", std::to_string(n), "random",
                    std::to_string((has_bonds_ ? 120 : 220) / types_),
                    std::to_string(1 + below(9999) * 5 + n), where});
      text += line({"mass", std::to_string(n), between(0.7, 2)});
    }
    if (has_charges_) text += "set atom 1*20 charge 0.5\nset atom 21*40 charge -0.5\n";
    text += "velocity all create 1 3 loop geom\ngroup some id 1:200:3\n";
    return text + one_of({"group moved union all\n", "group moved union all\n",
                          "group moved id 1:180\ngroup still subtract all moved\nvelocity still "
                          "set 0 0 0\n"});
  }

  std::string pair_style() {
    const bool is_extended = !is_flat_ && chance(4);
    const std::string dpd = is_extended ? "dpd/ext" : "dpd";
    std::string other = one_of({"", "", "", "soft 1.3", "morse 1.5", "lj/cut 1.1", "lj/cut 1.7",
                                "table linear 200", "table spline 200", "yukawa 1 1.6"});
    if (has_charges_) other = "coul/long 1.6";
    name_ = other.empty() ? "" : dpd;
    tail_ = is_extended ? "2 0.75 1.25" : "";
    std::string text =
        line({"pair_style", other.empty() ? "" : "hybrid/overlay", dpd, "${T} 1 7", other});
    text += line({"pair_coeff * *", name_, "25 4.5", tail_});
    for (int n = below(3); n > 0; --n) text += coefficients();
    // LAMMPS 4 Feb 2025 loses pairs when it trims the lists of a hybrid.
    if (!other.empty()) text += "pair_modify neigh/trim no\n";
    const std::string name = other.substr(0, other.find(' '));
    if (has_charges_)
      return text + "pair_coeff * * coul/long\npair_modify table 0\nkspace_style " +
             one_of({"ewald", "pppm"}) + " 1e-3\n";
    // The atoms start at random, so that any hard core must be tiny.
    if (name == "lj/cut") text += line({"pair_coeff", type(), "* lj/cut 0.01 0.01"});
    if (name == "soft" || name == "yukawa") text += line({"pair_coeff", type(), "*", name, "0.05"});
    if (name == "table") text += line({"pair_coeff", type(), "* table ${table} BUMP"});
    if (name == "morse") text += line({"pair_coeff", type(), "* morse 0.5 1 0.8"});
    return text;
  }

  std::string coefficients() {
    return line({"pair_coeff", type(), "*", name_, between(15, 40), between(0, 12), tail_,
                 between(0.8, 1.3)});
  }

  std::string bond_styles() {
    if (!has_bonds_) return "";
    std::string text = one_of({"bond_style harmonic\nbond_coeff 1 60 0.45\n",
                               "bond_style hybrid harmonic\nbond_coeff 1 harmonic 200 0.5\n",
                               "bond_style fene\nbond_coeff 1 30 2 0.2 0.3\n"});
    text += one_of({"angle_style cosine\nangle_coeff 1 4\n",
                    "angle_style harmonic\nangle_coeff 1 3 120\n",
                    "angle_style cosine/squared\nangle_coeff 1 5 110\n"});
    return text + "comm_modify cutoff 2\n";
  }

  // Ghosts with a skin of 0.05 last so few steps that the plugin may choose another.
  std::string neighbor_settings() {
    std::string text =
        "comm_modify vel yes\n" + line({"neighbor", one_of({"0", "0.05", "0.3", "0.7"}),
                                        one_of({"bin", "bin", "nsq", "multi"})});
    text += line({"neigh_modify every 1 delay 0 check", one_of({"yes", "yes", "no"})});
    text += line({"atom_modify sort", one_of({"0 0", "3 1", "1000 0"})});
    text += one_of(
        {"", "", "", "neigh_modify exclude type 1 2\n", "neigh_modify exclude group some some\n"});
    if (chance(8)) text += "variable shf_search string lammps\n";
    if (has_bonds_ && chance(5)) text += "neigh_modify exclude molecule/intra some\n";
    if (!is_tilted_ && !has_charges_ && chance(6)) text += "comm_style tiled\n";
    return text + line({"timestep", one_of({"0.002", "0.01", "0.02"})});
  }

  std::string fixes(bool is_sheared) {
    std::string text =
        one_of({"", "", "fix push some addforce 1 -2 0\n", "fix hold some setforce 0 NULL NULL\n",
                "fix slow some viscous 0.5\n"});
    if (is_slit_) text += "fix walls all wall/reflect zlo 0 zhi 4 units box\n";
    // LAMMPS shifts an atom's velocity only when it wraps it, which a new run would do early.
    if (is_sheared) text += "fix shear all deform 1 xy erate 0.2 remap v\nneigh_modify check no\n";
    return is_flat_ ? text + "fix flat all enforce2d\n" : text;
  }

  std::string command() {
    const std::string coefficient_line = coefficients();
    const std::string retyping = line({"set atom 101*130 type", type()});
    return one_of({coefficient_line, retyping, "reset_timestep 0\n", "timestep 0.015\n",
                   "velocity all scale 0.8\n", "mass 1 1.3\n",
                   "displace_atoms some move 0.1 0.05 0 units box\n",
                   "group gone id 150:160\ndelete_atoms group gone compress no\n",
                   "neighbor 0.5 bin\n", "unfix move\nfix move moved ${fix}\n"});
  }

  std::mt19937 engine_;
  bool is_flat_ = false;
  bool has_bonds_ = false;
  bool is_slit_ = false;
  bool is_tilted_ = false;
  bool has_charges_ = false;
  int types_ = 2;
  std::string name_;  // of the DPD style, if pair_coeff needs it
  std::string tail_;  // the coefficients that dpd/ext adds
};

}  // namespace

std::string bump_table() {
  return "BUMP\nN 4\n\n1 0.001 1.8 3\n2 0.4 0.8 2\n3 0.8 0.2 1\n4 1.2 0 0\n";
}

RandomScript random_script(std::uint32_t seed) {
  return Generator(seed).script();
}

}  // namespace shf::test
