/* A chain's memory and controls. */
#include "chain.h"

#include <stdlib.h>
#include <string.h>

#include "../dsp/denormals.h"

/* A control's course is set about this often. */
#define TICK_RATE_HZ 1500

/* Zeroed by hand, so that the audio thread is not the first to touch a page. */
static void *allocate_lanes(size_t bytes) {
    bytes = (bytes / sizeof(lanes) + 1) * sizeof(lanes);
    void *memory = aligned_alloc(sizeof(lanes), bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

static const chain_kernels *best_kernels(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return &afx_avx2_kernels;
#endif
    return &afx_portable_kernels;
}

void afx_capture_try(const afx_capture_trial *trial) {
    const float_mode before = flush_denormals();
    best_kernels()->try_capture(trial);
    float_mode_set(before);
}

afx_chain *afx_chain_new(double sample_rate_hz, int channels, bool portable) {
    if (!(sample_rate_hz >= 8e3 && sample_rate_hz <= 384e3)) return NULL;
    if (channels < 1 || channels > AFX_MAX_CHANNELS) return NULL;
    afx_chain *chain = allocate_lanes(sizeof *chain);
    if (!chain) return NULL;
    chain->kernels = portable ? &afx_portable_kernels : best_kernels();
    chain->sample_rate_hz = sample_rate_hz;
    chain->channels = channels;
    return chain;
}

void afx_chain_free(afx_chain *chain) {
    if (!chain) return;
    for (int k = 0; k < chain->slots; k++) {
        free(chain->slot[k].state);
        free((void *)chain->slot[k].setup.data);
    }
    free(chain);
}

int afx_chain_append(afx_chain *chain, const char *effect, int oversample, const double *data,
                     size_t data_length) {
    const effect_kind *const *kind = chain->kernels->kinds;
    while (*kind && strcmp((*kind)->name, effect) != 0) kind++;
    if (!*kind || chain->slots == AFX_MAX_EFFECTS) return -1;
    if (oversample < 1 || oversample > MAX_FACTOR || (oversample & (oversample - 1))) return -1;

    slot_state *state = allocate_lanes(slot_state_bytes(*kind));
    double *copy = allocate_lanes(data_length * sizeof *data);
    if (!state || !copy) {
        free(state);
        free(copy);
        return -1;
    }
    if (data_length) memcpy(copy, data, data_length * sizeof *data);

    const int tick_frames = (int)fmin(chain->sample_rate_hz / TICK_RATE_HZ, CHUNK_FRAMES);
    chain->slot[chain->slots] = (slot){
        .kind = *kind,
        .setup = {chain->sample_rate_hz * oversample, oversample, chain->channels, copy,
                  data_length},
        .oversampling = oversampling_by(oversample),
        .tick_frames = tick_frames,
        .pace = glide_pace_for(tick_frames / chain->sample_rate_hz),
        .state = state,
    };
    return chain->slots++;
}

int afx_chain_find_control(const afx_chain *chain, int slot, const char *name) {
    for (int control = 0; control < MAX_CONTROLS; control++) {
        const char *known = control_of(chain->slot[slot].kind, control)->name;
        if (known && strcmp(known, name) == 0) return control;
    }
    return -1;
}

void afx_chain_set(afx_chain *chain, int index, int control, double value) {
    if (index < 0 || index >= chain->slots || control < 0 || control >= MAX_CONTROLS) return;
    slot *slot = &chain->slot[index];
    glide *glide = &slot->state->control[control];
    if (control_of(slot->kind, control)->type == SWITCH) {
        glide->target = value;
    } else {
        glide_to(glide, value, slot->pace);
    }
    slot->state->moving = true;
}

void afx_chain_reset(afx_chain *chain) {
    for (int k = 0; k < chain->slots; k++) chain->kernels->reset(&chain->slot[k]);
}

void afx_chain_process(afx_chain *chain, const float *in, float *out, size_t frames) {
    const float_mode before = flush_denormals();
    chain->kernels->process(chain, in, out, frames);
    float_mode_set(before);
}

int afx_chain_channels(const afx_chain *chain) { return chain->channels; }

const char *afx_chain_instruction_set(const afx_chain *chain) {
    return chain->kernels->instruction_set;
}

int afx_chain_latency_frames(const afx_chain *chain, int slot) {
    return chain->slot[slot].oversampling.latency_frames;
}

static float reduction_db(float gain) { return gain < 1 ? -20 * log10f(fmaxf(gain, 1e-6f)) : 0; }

float afx_chain_reduction_db(const afx_chain *chain, int slot) {
    return reduction_db(atomic_load(&chain->slot[slot].gain));
}

float afx_chain_take_peak_reduction_db(afx_chain *chain, int index) {
    slot *slot = &chain->slot[index];
    return reduction_db(fminf(atomic_exchange(&slot->lowest_gain, 1), atomic_load(&slot->gain)));
}

void *afx_chain_state(afx_chain *chain, int slot, size_t *bytes) {
    *bytes = slot_state_bytes(chain->slot[slot].kind);
    return chain->slot[slot].state;
}
