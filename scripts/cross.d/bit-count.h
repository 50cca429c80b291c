// ANGLE defines these two for Microsoft's compiler, for clang and for POSIX, but not for GCC on Windows.
#pragma once
#include <stdint.h>

namespace gl {
inline int BitCount(uint32_t bits) { return __builtin_popcount(bits); }
inline int BitCount(uint64_t bits) { return __builtin_popcountll(bits); }
}
