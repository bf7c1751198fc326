#include "lammps/internals/step_variables.h"

#include <array>
#include <cstring>
#include <numeric>
#include <regex>

#include "group.h"
#include "info.h"
#include "input.h"
#include "variable.h"

#include "lammps/internals/assumptions.h"

namespace shf {

void StepVariables::find() {
  static const std::regex head(R"(\]: (\w+), +style = (equal|atom), +def = )");
  variables_.clear();
  LAMMPS_NS::Info info(lmp);
  int count = 0;
  info.get_variable_names(count);
  for (int place = 0; place < count; ++place) {
    const std::string text = info.get_variable_info(place);
    assume(lmp, text.find(" def =") != std::string::npos, "Info shows a variable's formula");
    std::smatch found;
    if (!std::regex_search(text, found, head)) continue;
    // An equal-style variable is followed by one word, its last value.
    std::string formula = LAMMPS_NS::utils::trim(found.suffix());
    if (found[2] == "equal")
      formula = LAMMPS_NS::utils::trim(formula.substr(0, formula.rfind(' ')));
    std::vector<std::string> pieces = split_at_keywords(formula);
    if (pieces.size() > 1) variables_.push_back({place, found[1], found[2], std::move(pieces)});
  }
}

// A group or a region may have such a name too, and then stands alone as an argument.
std::vector<std::string> StepVariables::split_at_keywords(const std::string& formula) const {
  static const std::regex keyword(R"(\b(step|elapsed|elaplong|dt)\b)");
  std::vector<std::string> pieces;
  std::size_t done = 0;
  for (std::sregex_iterator it(formula.begin(), formula.end(), keyword), end; it != end; ++it) {
    const std::size_t begin = it->position();
    const std::size_t after = begin + it->length();
    const bool is_argument = begin > 0 && std::strchr("(,", formula[begin - 1]) != nullptr &&
                             std::strchr(",)", formula[after]) != nullptr;
    if (is_argument &&
        (group->find(it->str()) >= 0 || domain->get_region_by_id(it->str()) != nullptr))
      continue;
    pieces.insert(pieces.end(), {formula.substr(done, begin - done), it->str()});
    done = after;
  }
  pieces.push_back(formula.substr(done));
  return pieces;
}

void StepVariables::fix_at(const Counts& counts) const {
  const auto value_of = [&](const std::string& keyword) {
    if (keyword == "step") return counts.step;
    if (keyword == "dt") return counts.dt;
    return keyword == "elapsed" ? counts.elapsed : counts.elaplong;
  };
  for (const Definition& variable : variables_) {
    std::string formula;
    for (std::size_t k = 0; k < variable.pieces.size(); ++k) {
      const std::string& piece = variable.pieces[k];
      formula += k % 2 == 0 ? piece : fmt::format("({:.17g})", value_of(piece));
    }
    set(variable, formula);
  }
}

void StepVariables::restore() const {
  for (const Definition& variable : variables_)
    set(variable, std::accumulate(variable.pieces.begin(), variable.pieces.end(), std::string()));
}

void StepVariables::set(const Definition& variable, std::string formula) const {
  std::string name = variable.name;
  std::string style = variable.style;
  std::array words = {name.data(), style.data(), formula.data()};
  input->variable->set(static_cast<int>(words.size()), words.data());
  assume(lmp, input->variable->find(name.c_str()) == variable.place,
         "a variable keeps its place when it is defined again");
}

}  // namespace shf
