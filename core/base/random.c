#include "base/random.h"

#include "base/text.h"

void random_philox(uint64_t key, uint32_t counter[4])
{
    uint32_t low_key = (uint32_t)key, high_key = (uint32_t)(key >> 32);
    for (int round = 0; round < 10; round++) {
        const uint64_t first = UINT64_C(0xD2511F53) * counter[0], second = UINT64_C(0xCD9E8D57) * counter[2];
        counter[0] = (uint32_t)(second >> 32) ^ counter[1] ^ low_key;
        counter[1] = (uint32_t)second;
        counter[2] = (uint32_t)(first >> 32) ^ counter[3] ^ high_key;
        counter[3] = (uint32_t)first;
        low_key += 0x9E3779B9;
        high_key += 0xBB67AE85;
    }
}

uint64_t random_stream(const char *name)
{
    return text_hash(TEXT_HASH_START, name);
}

double random_uniform(uint64_t stream, int64_t seed, int64_t step, int64_t id, uint32_t draw)
{
    const uint32_t high_bits = (uint32_t)((uint64_t)id >> 32) << 16 | ((uint32_t)((uint64_t)step >> 32) & 0xFFFF);
    uint32_t counter[4] = {(uint32_t)id, (uint32_t)step, high_bits, draw};
    random_philox(stream + (uint64_t)seed, counter);
    const uint64_t bits = ((uint64_t)counter[0] << 32 | counter[1]) >> 12;
    return ((double)bits + 0.5) * 0x1p-52;
}

double random_normal(uint64_t stream, int64_t seed, int64_t step, int64_t id, uint32_t draw)
{
    return sqrt(-2 * log(random_uniform(stream, seed, step, id, draw))) *
           cos(2 * FLOC_PI * random_uniform(stream, seed, step, id, draw + 1));
}
