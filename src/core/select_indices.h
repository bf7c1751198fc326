#pragma once

#include <vector>

namespace shf {

// Lists the indices below `count` that pass the test. It does not branch on the result, so it beats
// an `if` in the caller's loop when the processor cannot predict that result.
template <class Test>
void select_indices(int count, std::vector<int>& indices, Test passes) {
  indices.resize(count);
  int* next = indices.data();
  for (int i = 0; i < count; ++i) {
    *next = i;
    next += passes(i) ? 1 : 0;
  }
  indices.resize(next - indices.data());
}

}  // namespace shf
