// Checks one section of a file for LAMMPS's pair style table.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <iterator>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace shf {

// Each fault is thrown as a std::invalid_argument, whose text follows the file's name in a
// sentence.
class TableSection {
 public:
  TableSection(const std::string& text, const std::string& keyword)
      : lines_(text), keyword_(keyword) {
    if (text.find('\0') != std::string::npos)
      throw std::invalid_argument("is UTF-16 or no text at all: save it as UTF-8");
    if (text.find('\r') != std::string::npos && text.find('\n') == std::string::npos)
      throw std::invalid_argument("ends its lines with CR alone: save it with LF or CRLF");
    while (next_words() && words_[0] != keyword) continue;
    if (words_.empty()) throw std::invalid_argument("has no section '" + keyword + "'");
    read_parameters();
    read_rows();
  }

  // The range of distances.
  [[nodiscard]] double inner() const { return inner_; }
  [[nodiscard]] double outer() const { return outer_; }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw std::invalid_argument("has a fault in section '" + keyword_ + "' at line " +
                                std::to_string(line_number_) + ": " + cause);
  }

  bool next_line(std::string& line) {
    if (!std::getline(lines_, line)) return false;
    ++line_number_;
    return true;
  }

  // Passes over comments and blank lines.
  bool next_words() {
    words_.clear();
    for (std::string line; words_.empty() && next_line(line);) {
      std::istringstream words(line.substr(0, line.find('#')));
      words_.assign(std::istream_iterator<std::string>(words), {});
    }
    return !words_.empty();
  }

  [[nodiscard]] double number(std::size_t place) const {
    if (place >= words_.size()) fail("a number is missing after '" + words_.back() + "'");
    char* end = nullptr;
    const double value = std::strtod(words_[place].c_str(), &end);
    if (*end != '\0' || !std::isfinite(value))
      fail("'" + words_[place] + "' is not a finite number");
    return value;
  }

  [[nodiscard]] long whole_number(std::size_t place) const {
    const double value = number(place);
    if (words_[place].find_first_not_of("+-0123456789") != std::string::npos ||
        std::abs(value) > 2e9) {
      fail("'" + words_[place] + "' is not a whole number");
    }
    return std::lround(value);
  }

  void read_parameters() {
    if (!next_words()) fail("the file ends before the line 'N ...'");
    for (std::size_t k = 0; k < words_.size(); ++k) {
      const std::string& word = words_[k];
      if (word == "N") {
        rows_ = whole_number(++k);
        continue;
      }
      const bool is_range = word == "R" || word == "RSQ" || word == "BITMAP";
      if (!is_range && word != "FPRIME")
        fail("'" + word + "' is none of N, R, RSQ, BITMAP and FPRIME");
      const double low = number(++k);
      const double high = number(++k);
      if (!is_range) continue;
      if (!(0 < low && low < high))
        fail("the range after " + word + " must start above 0 and rise");
      if (word == "BITMAP") is_bitmap_ = true;
      has_range_ = true;
      inner_ = low;
      outer_ = high;
    }
    if (rows_ < 2) fail("N must be given, and be at least 2");
    if (is_bitmap_ && (rows_ & (rows_ - 1)) != 0) fail("with BITMAP, N must be a power of 2");
  }

  void read_rows() {
    std::string skipped;  // by LAMMPS, whatever it holds
    next_line(skipped);
    for (long row = 0; row < rows_; ++row) {
      if (!next_words()) {
        fail("the file ends after " + std::to_string(row) + " of " + std::to_string(rows_) +
             " rows; a blank line must come before the first");
      }
      if (words_.size() < 4)
        fail("row " + std::to_string(row + 1) + " of " + std::to_string(rows_) +
             " needs an index, a distance, an energy and a force");
      (void)whole_number(0);
      const double r = number(1);
      (void)number(2);
      (void)number(3);
      if (has_range_) continue;  // LAMMPS then ignores the distances
      if (r <= outer_)
        fail(row == 0 ? "the first distance must be above 0" : "the distances must rise");
      if (row == 0) inner_ = r;
      outer_ = r;
    }
  }

  std::istringstream lines_;
  std::string keyword_;
  std::vector<std::string> words_;
  int line_number_ = 0;
  long rows_ = 0;
  bool has_range_ = false;
  bool is_bitmap_ = false;
  double inner_ = 0;
  double outer_ = 0;
};

// Gives the section's inner radius, and throws as TableSection does.
inline double check_table(const std::string& text, const std::string& keyword,
                          std::optional<double> cutoff) {
  const TableSection section(text, keyword);
  if (cutoff && !(section.inner() < *cutoff && *cutoff <= section.outer())) {
    std::ostringstream fault;
    fault.precision(15);
    fault << "covers " << section.inner() << " to " << section.outer() << " in section '" << keyword
          << "', which leaves out the cutoff " << *cutoff;
    throw std::invalid_argument(fault.str());
  }
  return section.inner();
}

}  // namespace shf
