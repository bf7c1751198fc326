#include "core/record.h"

#include <gtest/gtest.h>

#include <array>
#include <stdexcept>
#include <string>

namespace shf {
namespace {

TEST(Record, GivesBackWhatWasPutAndNoMore) {
  RecordWriter writer(kStepFormat);
  writer.put(2.5);
  writer.put(7);
  const std::string bytes = writer.bytes();
  RecordReader reader(bytes.data(), kStepFormat);
  EXPECT_EQ(reader.get<double>(), 2.5);
  EXPECT_EQ(reader.get<int>(), 7);
  EXPECT_THROW(reader.get<char>(), std::runtime_error);
}

TEST(Record, WithAnyBitFlippedIsRefused) {
  for (const RecordFormat& format : {kStepFormat, kNoiseFormat}) {
    RecordWriter writer(format);
    writer.put(std::array{1.0, 0.0, -3e7});
    for (std::size_t bit = 0; bit < 8 * writer.bytes().size(); ++bit) {
      std::string bytes = writer.bytes();
      bytes[bit / 8] = static_cast<char>(bytes[bit / 8] ^ 1U << bit % 8);
      EXPECT_THROW(RecordReader(bytes.data(), format), std::runtime_error) << bit;
    }
  }
}

}  // namespace
}  // namespace shf
