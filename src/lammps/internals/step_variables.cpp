#include "lammps/internals/step_variables.h"

#include <array>
#include <numeric>
#include <regex>

#include "info.h"
#include "input.h"
#include "variable.h"

#include "lammps/internals/assumptions.h"

namespace shf {

void StepVariables::find() {
  static const std::regex head(R"(\]: (\w+), +style = (equal|atom), +def = )");
  static const std::regex keyword(R"(\b(step|elapsed|elaplong|dt)\b)");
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
    if (!std::regex_search(formula, keyword)) continue;
    const std::sregex_token_iterator pieces(formula.begin(), formula.end(), keyword, {-1, 0});
    variables_.push_back({place, found[1], found[2], {pieces, {}}});
  }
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
