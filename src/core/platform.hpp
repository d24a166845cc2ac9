// SPDX-License-Identifier: GPL-2.0-only OR MIT
// All that the core knows of its surroundings. It takes everything from the compiler, so the same
// source builds in the kernel and in user space.
#pragma once

// For the inner loops, whose state must stay in registers whatever the optimisation level.
#define PPPCOMP_INLINE [[gnu::always_inline]] inline
#define PPPCOMP_INLINE_LAMBDA __attribute__((always_inline))

namespace pppcomp {

using u8 = __UINT8_TYPE__;
using u16 = __UINT16_TYPE__;
using u32 = __UINT32_TYPE__;
using u64 = __UINT64_TYPE__;
using usize = __SIZE_TYPE__;

// One register. A wider type would call libgcc helpers that a 32-bit kernel may lack.
using Word = unsigned long;
constexpr unsigned kWordBits = 8 * sizeof(Word);
constexpr bool kBigEndian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;

// Whether the CPU is known to swap octets and count zero bits by itself. If it cannot, the builtins
// for that call libgcc, and not every kernel exports those helpers.
#if defined(__x86_64__) || defined(__i386__) || defined(__aarch64__) || defined(__powerpc__) ||    \
    defined(__s390x__) || defined(__loongarch64) || defined(__riscv_zbb) ||                        \
    (defined(__ARM_FEATURE_CLZ) && __ARM_ARCH >= 6) ||                                             \
    (defined(__mips_isa_rev) && __mips_isa_rev >= 2)
constexpr bool kHasBitInstructions = true;
#else
constexpr bool kHasBitInstructions = false;
#endif

// Whether a branch that is guessed wrong costs as much as dozens of instructions. On a router's CPU
// it costs a few. This may choose how a result is worked out, and never what the result is.
#ifdef __x86_64__
constexpr bool kDeepPipeline = true;
#else
constexpr bool kDeepPipeline = false;
#endif

PPPCOMP_INLINE bool likely(bool condition) {
    return __builtin_expect(condition, true);
}

PPPCOMP_INLINE bool unlikely(bool condition) {
    return __builtin_expect(condition, false);
}

template <typename T>
PPPCOMP_INLINE constexpr T min(T a, T b) {
    return b < a ? b : a;
}

template <typename T>
PPPCOMP_INLINE constexpr T max(T a, T b) {
    return a < b ? b : a;
}

// How many bits it takes to write `value`, which is not 0.
PPPCOMP_INLINE unsigned bit_width(u32 value) {
    if constexpr (kHasBitInstructions)
        return 32 - __builtin_clz(value);
    unsigned width = 1;
    for (unsigned half = 16; half; half /= 2) {
        if (value >> half) {
            value >>= half;
            width += half;
        }
    }
    return width;
}

// `condition ? a : b` without a branch, for conditions that depend on the data being coded.
template <typename T>
PPPCOMP_INLINE T select(bool condition, T a, T b) {
#if __has_builtin(__builtin_unpredictable)
    return __builtin_unpredictable(condition) ? a : b;
#else
    asm("" : "+r"(a), "+r"(b)); // Both are ready, so a branch would save gcc no work.
    return __builtin_expect_with_probability(condition, true, 0.5) ? a : b;
#endif
}

// Hands out the caller's memory piece by piece: `new (arena) T` and `new (arena) T[count]`.
// Take the pieces in order of falling alignment; there is then no padding to allow for.
class Arena {
public:
    explicit Arena(void* memory) : next_(static_cast<u8*>(memory)) {}

    void* take(usize size) {
        next_ += size;
        return next_ - size;
    }

private:
    u8* next_;
};

} // namespace pppcomp

inline void* operator new(pppcomp::usize size, pppcomp::Arena& arena) {
    return arena.take(size);
}

inline void* operator new[](pppcomp::usize size, pppcomp::Arena& arena) {
    return arena.take(size);
}
