/* VECTORISED compiles a function twice on x86-64, for any processor and for those with AVX2 and
 * FMA, and the loader picks one. Elsewhere the baseline has vectors and FMA already. Such a
 * function is static, since compilers differ on how another file may call it. Its name is
 * still unique in the tree, since Clang 14 exports the picker. */
#ifndef FMSOLVE_BASE_VECTORISE_H
#define FMSOLVE_BASE_VECTORISE_H

#include <stdint.h> /* for __GLIBC__, whose loader does the picking */

#if !defined(__x86_64__) || !defined(__GLIBC__) || defined(FMSOLVE_BASELINE)
#define VECTORISED
#elif defined(__clang__) || __GNUC__ < 12
#define VECTORISED __attribute__((target_clones("fma", "default")))
#else
#define VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
#endif

/* Four neighbouring doubles, anywhere in an array. */
enum { QUAD = 4 };
typedef double Quad
    __attribute__((vector_size(QUAD * sizeof(double)), aligned(sizeof(double)), may_alias));
#define QUAD_AT(pointer) (*(const Quad *)(pointer))
#define QUAD_SUM(quad) (((quad)[0] + (quad)[1]) + ((quad)[2] + (quad)[3]))

/* For the helpers of such a function, which must be compiled into each of its versions. */
#define INLINED static inline __attribute__((always_inline))

#endif
