/* A chain's memory and controls. */
#include "chain.h"

#include "dsp/denormals.h"
#include "slot/memory.h"
#include "targets/cpu.h"

afx_chain *afx_chain_new(double sample_rate_hz, int channels, int output_channels, bool portable) {
    if (!(sample_rate_hz >= 8e3 && sample_rate_hz <= 384e3)) return NULL;
    if (channels < 1 || channels > AFX_MAX_CHANNELS) return NULL;
    const bool widens = channels == 1 && output_channels == 2;
    if (output_channels != channels && output_channels != 1 && !widens) return NULL;
    afx_chain *chain = allocate_lanes(sizeof *chain);
    if (!chain) return NULL;
    chain->kernels = portable ? &afx_portable_kernels : &BEST_FOR_CPU(kernels);
    chain->sample_rate_hz = sample_rate_hz;
    chain->channels = channels;
    chain->output_channels = output_channels;
    return chain;
}

void afx_chain_free(afx_chain *chain) {
    if (!chain) return;
    for (int k = 0; k < chain->slots; k++) slot_free(&chain->slot[k]);
    aligned_free(chain);
}

static const effect_kind *find_kind(const chain_kernels *kernels, const char *name) {
    const effect_kind *const *kind = kernels->kinds;
    while (*kind && strcmp((*kind)->name, name) != 0) kind++;
    return *kind;
}

bool afx_effect_widens(const char *effect) {
    const effect_kind *kind = find_kind(&afx_portable_kernels, effect);
    return kind && kind->widens;
}

int afx_chain_append(afx_chain *chain, const char *effect, int oversample, const void *data,
                     size_t data_bytes) {
    const effect_kind *kind = find_kind(chain->kernels, effect);
    if (!kind || chain->slots == AFX_MAX_EFFECTS) return AFX_REFUSED;

    int channels = chain_width_at(chain, chain->slots);
    if (kind->widens && channels < chain->output_channels) channels = chain->output_channels;
    const effect_setup setup = {chain->sample_rate_hz * oversample, oversample, channels, data,
                                data_bytes};
    slot *slot = &chain->slot[chain->slots];
    if (!slot_plan(slot, kind, setup)) return AFX_REFUSED;
    return slot_allocate(slot) ? chain->slots++ : AFX_NO_MEMORY;
}

afx_slot_facts afx_chain_slot_facts(const afx_chain *chain, int index) {
    const slot *slot = &chain->slot[index];
    return (afx_slot_facts){
        .channels = slot->setup.channels,
        .latency_frames = slot->size.latency_frames,
        .resampling_frames = slot->oversampling.latency_frames,
        .first_model_knob = slot->first_model_knob,
        .model_knobs = slot->size.model_knobs,
    };
}

int afx_chain_find_control(const afx_chain *chain, int index, const char *name) {
    const slot *slot = &chain->slot[index];
    for (int control = 0; control < slot->first_model_knob; control++)
        if (strcmp(control_of(slot->kind, control)->name, name) == 0) return control;
    return -1;
}

void afx_chain_set(afx_chain *chain, int index, int control, double value) {
    if (index < 0 || index >= chain->slots) return;
    const slot *slot = &chain->slot[index];
    if (control >= 0 && control < slot->controls) slot_set(slot, control, value);
}

void afx_chain_set_lineage(afx_chain *chain, int slot, uint64_t lineage) {
    chain->slot[slot].lineage = lineage;
}

void afx_chain_reset(afx_chain *chain) {
    for (int k = 0; k < chain->slots; k++) chain->kernels->reset(&chain->slot[k]);
}

void chain_process_span(afx_chain *chain, chain_span span, const float *in, float *out,
                        size_t frames) {
    const float_mode before = flush_denormals();
    chain->kernels->process(chain, span, in, out, frames);
    float_mode_set(before);
}

void afx_chain_process(afx_chain *chain, const float *in, float *out, size_t frames) {
    const chain_span whole = {0, chain->slots, chain->channels, chain->output_channels};
    chain_process_span(chain, whole, in, out, frames);
}

const char *afx_chain_instruction_set(const afx_chain *chain) {
    return chain->kernels->instruction_set;
}

int afx_chain_tail_frames(const afx_chain *chain, int slot) {
    return slot_tail_frames(&chain->slot[slot]);
}

static float reduction_db(float gain) { return gain < 1 ? -20 * log10f(fmaxf(gain, 1e-6f)) : 0; }

float afx_chain_reduction_db(const afx_chain *chain, int slot) {
    return reduction_db(atomic_load(&chain->slot[slot].gain));
}

float afx_chain_take_peak_reduction_db(afx_chain *chain, int index) {
    slot *slot = &chain->slot[index];
    return reduction_db(fminf(atomic_exchange(&slot->lowest_gain, 1), atomic_load(&slot->gain)));
}

uint32_t afx_chain_take_unconverged(afx_chain *chain, int slot) {
    return atomic_exchange(&chain->slot[slot].unconverged, 0);
}

void *afx_chain_state(afx_chain *chain, int slot, size_t *bytes) {
    *bytes = slot_state_bytes(&chain->slot[slot]);
    return chain->slot[slot].state;
}
