/* The engine's public interface. cffi reads this file too, minus the lines that start with #.
 *
 * Each function names the thread that may call it:
 *   [main]   may allocate; the object must not be in use by another thread
 *   [audio]  never allocates, locks or waits; one thread at a time
 *   [any]    safe beside the audio thread
 */
#ifndef ANALOGFX_H
#define ANALOGFX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { AFX_MAX_CHANNELS = 8, AFX_MAX_EFFECTS = 64 };

/* ---- A chain of effects, each in a numbered slot ---- */

typedef struct afx_chain afx_chain;

/* [main] An empty chain, or NULL. `portable` forgoes the CPU's optional instructions. */
afx_chain *afx_chain_new(double sample_rate_hz, int channels, bool portable);
void afx_chain_free(afx_chain *chain);

/* [main] Add an effect and return its slot, or -1. `data` is copied: it holds what a control
 * cannot, such as a filter. Set every control, then reset the chain, before processing. */
int afx_chain_append(afx_chain *chain, const char *effect, int oversample, const double *data,
                     size_t data_length);

/* [any] The number of a slot's control, or -1. */
int afx_chain_find_control(const afx_chain *chain, int slot, const char *name);

/* [audio] Glide a knob, or crossfade a switch, to a value that the caller has checked. */
void afx_chain_set(afx_chain *chain, int slot, int control, double value);

/* [audio] Jump to the controls' targets, with every circuit at its operating point. */
void afx_chain_reset(afx_chain *chain);

/* [audio] Process interleaved frames; `in` may be `out`. A sample that is not a number, or is
 * 80 dB over full scale, is read as silence. The output is finite but not limited to 1. */
void afx_chain_process(afx_chain *chain, const float *in, float *out, size_t frames);

/* [any] */
int afx_chain_channels(const afx_chain *chain);
const char *afx_chain_instruction_set(const afx_chain *chain);

/* [any] A slot's delay while it is not bypassed. */
int afx_chain_latency_frames(const afx_chain *chain, int slot);

/* [any] A slot's gain reduction, 0 or more: the latest, and the most since it was last taken. */
float afx_chain_reduction_db(const afx_chain *chain, int slot);
float afx_chain_take_peak_reduction_db(afx_chain *chain, int slot);

/* [main] A slot's whole state. It holds no pointers, so it can be copied into a slot that the
 * same build made with the same arguments. */
void *afx_chain_state(afx_chain *chain, int slot, size_t *bytes);

#endif
