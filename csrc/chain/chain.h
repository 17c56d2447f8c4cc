/* What chain.c, which owns the memory, shares with the kernels, which do the arithmetic. */
#ifndef AFX_CHAIN_H
#define AFX_CHAIN_H

#include "slot/slot.h"

/* The slots from `first` up to `end`, and the channels of the audio on either side of them. */
typedef struct {
    int first, end;
    int in_channels, out_channels;
} chain_span;

/* The effects and the loops that run them, compiled for one instruction set. */
typedef struct {
    const char *instruction_set;
    const effect_kind *const *kinds; /* ends with NULL */
    void (*reset)(slot *slot);
    void (*hush)(slot *slot, bool on);
    void (*inherit)(slot *heir, slot *from);
    void (*process)(afx_chain *chain, chain_span span, const float *in, float *out, size_t frames);
} chain_kernels;

extern const chain_kernels afx_portable_kernels, afx_avx2_kernels;

struct afx_chain {
    slot_scratch scratch;
    const chain_kernels *kernels;
    double sample_rate_hz;
    int channels, output_channels, slots;
    slot slot[AFX_MAX_EFFECTS];
};

/* The channels that reach a slot, or with `slots`, that leave the last. */
static inline int chain_width_at(const afx_chain *chain, int index) {
    return index ? chain->slot[index - 1].setup.channels : chain->channels;
}

/* [audio] */
void chain_process_span(afx_chain *chain, chain_span span, const float *in, float *out,
                        size_t frames);

#endif
