/* Carry-less products, for both x86 backends. kernels/all.h describes each operation. */
#define PCX_CARRYLESS 1

typedef __m128i duo;

#define duo_of(low, high) _mm_set_epi64x((long long)(high), (long long)(low))
#define duo_store(to, d) _mm_storeu_si128((__m128i *)(to), d)
#define duo_xor _mm_xor_si128
#define duo_up(d) _mm_slli_si128(d, 8)
#define duo_down(d) _mm_srli_si128(d, 8)
#define duo_dot(a, b) duo_xor(_mm_clmulepi64_si128(a, b, 0x00), _mm_clmulepi64_si128(a, b, 0x11))
