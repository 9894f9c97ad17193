#include "fdtd/kernel/kernel.h"

#if defined(__x86_64__)
#include <xmmintrin.h>

enum { FLUSH_RESULTS = 0x8000, FLUSH_OPERANDS = 0x40 };

static bool processor_has(KernelChoice choice) {
    if (choice == KERNEL_AVX512)
        return __builtin_cpu_supports("avx512f");
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

unsigned kernel_flush_denormals(void) {
    const unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | FLUSH_RESULTS | FLUSH_OPERANDS);
    return mode;
}

void kernel_restore_mode(unsigned mode) {
    _mm_setcsr(mode);
}

#else

static bool processor_has(KernelChoice choice) {
    (void)choice;
    return false;
}

unsigned kernel_flush_denormals(void) {
    return 0;
}

void kernel_restore_mode(unsigned mode) {
    (void)mode;
}

#endif

const Kernel *kernel_select(KernelChoice choice) {
    const bool any = choice == KERNEL_AUTO;
    if ((any || choice == KERNEL_AVX512) && processor_has(KERNEL_AVX512))
        return kernel_avx512();
    if ((any || choice == KERNEL_AVX2) && processor_has(KERNEL_AVX2))
        return kernel_avx2();
    return any || choice == KERNEL_SCALAR ? kernel_scalar() : NULL;
}
