/* Prints how many independent vector bit operations one core does in a nanosecond. */
#include <stdio.h>
#include <time.h>

#include "../ext/common/simd.h"

int main(void) {
    enum { CHAINS = 8, ROUNDS = 200000000 };
    vector values[CHAINS] = {0}, other = ~values[0];
    clock_t began = clock();
    for (int round = 0; round < ROUNDS; round++)
#pragma GCC unroll 8
        for (int i = 0; i < CHAINS; i++) {
            values[i] ^= other;
#if defined(__x86_64__)
            __asm__ volatile("" : "+v"(values[i]), "+v"(other));
#else
            __asm__ volatile("" : "+w"(values[i]), "+w"(other));
#endif
        }
    printf("%f\n", 1e-9 * CHAINS * ROUNDS * CLOCKS_PER_SEC / (clock() - began));
}
