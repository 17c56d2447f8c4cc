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

enum {
    AFX_MAX_CHANNELS = 8,
    AFX_MAX_EFFECTS = 64,
    AFX_MAX_CONTROLS = 64, /* of one effect, with those that all share */
    AFX_MAX_TAIL_S = 60    /* a tail that would ring for longer is faded out then */
};

/* ---- A chain of effects, each in a numbered slot ---- */

typedef struct afx_chain afx_chain;

/* [main] An empty chain, or NULL. `portable` forgoes the CPU's optional instructions.
 * It puts out as many channels as it takes; or one, their mean; or two for one, which is mono up
 * to the first effect that widens it. */
afx_chain *afx_chain_new(double sample_rate_hz, int channels, int output_channels, bool portable);
void afx_chain_free(afx_chain *chain);

/* [any] Whether an effect makes stereo of mono, in a chain that has room for that. */
bool afx_effect_widens(const char *effect);

enum { AFX_REFUSED = -1, AFX_NO_MEMORY = -2 };

/* [main] Add an effect and return its slot, or one of those. `data` holds what a control cannot,
 * such as a filter. It is borrowed, never written, and aligned to 64 bytes.
 * Set every control, then reset the chain, before processing. */
int afx_chain_append(afx_chain *chain, const char *effect, int oversample, const void *data,
                     size_t data_bytes);

typedef struct {
    int channels;
    int latency_frames;                /* the effect's own, which bypass keeps */
    int resampling_frames;             /* more latency, which bypass takes away */
    int first_model_knob, model_knobs; /* controls that `data` brings, which have no names here */
} afx_slot_facts;

/* [any] */
afx_slot_facts afx_chain_slot_facts(const afx_chain *chain, int slot);

/* [main] When the live engine changes chains, a slot takes over the state of the old slot with the
 * same lineage, unless that is 0. The caller vouches that the two have the same data. */
void afx_chain_set_lineage(afx_chain *chain, int slot, uint64_t lineage);

/* [any] The number of a slot's control, or -1. */
int afx_chain_find_control(const afx_chain *chain, int slot, const char *name);

/* [audio] Glide a knob, or crossfade a switch, to a value that the caller has checked. */
void afx_chain_set(afx_chain *chain, int slot, int control, double value);

/* [audio] Jump to the controls' targets, with every circuit at its operating point. */
void afx_chain_reset(afx_chain *chain);

/* [audio] Process interleaved frames; `in` may be `out`, unless the chain widens. A sample that is
 * not a number, or is 80 dB over full scale, is read as silence. The output is finite, but not
 * limited to 1. */
void afx_chain_process(afx_chain *chain, const float *in, float *out, size_t frames);

/* [any] */
const char *afx_chain_instruction_set(const afx_chain *chain);

/* [audio] How long a slot rings on with its present settings, after its latency. */
int afx_chain_tail_frames(const afx_chain *chain, int slot);

/* [any] A slot's gain reduction, 0 or more: the latest, and the most since it was last taken. */
float afx_chain_reduction_db(const afx_chain *chain, int slot);
float afx_chain_take_peak_reduction_db(afx_chain *chain, int slot);

/* [any] The samples that a slot's solver has given up on, since they were last taken. */
uint32_t afx_chain_take_unconverged(afx_chain *chain, int slot);

/* [main] A slot's whole state. It holds no pointers, so it can be copied into a slot that the
 * same build made with the same arguments. */
void *afx_chain_state(afx_chain *chain, int slot, size_t *bytes);

/* ---- Captured compressors ---- */

enum {
    AFX_CAPTURE_COEFFICIENTS = 42,
    AFX_CAPTURE_CURVE_ENTRIES = 1024,
    AFX_CAPTURE_ENTRIES_PER_OCTAVE = 32,
    AFX_CAPTURE_TAILS = 8,
    AFX_CAPTURE_MAX_TAPS = 96,
    AFX_CAPTURE_GUESSES = 8
};

typedef struct {
    const float *coefficients; /* [coefficient][guess] */
    const float *curves;       /* [guess][entry] */
    const float *dry;
    const int32_t *judged;     /* which frames of the output to keep, in order */
    float *wet;                /* [judged frame][guess] */
    int judged_count, samples_per_step;
} afx_capture_trial;

/* [any] Play a recording through several guesses at a capture, each from rest. */
void afx_capture_try(const afx_capture_trial *trial);

/* ---- Circuits from netlists ---- */

/* [main] Solve v = p + K i(v) at DC for a packed circuit's ports, from the guess in `volts`.
 * `matrix` has p and then K, by column. It and `volts` have a multiple of four rows.
 * Returns 1, or 0 if it did not converge, or AFX_NO_MEMORY. */
int afx_circuit_solve(const void *data, const double *matrix, double *volts, double *currents);

/* ---- Impulse responses ---- */

/* [main] Make the data for `ir` from `taps`, which is [path][frame], in `afx_response_bytes` of
 * `data`. effects/ir/plan.h lists the paths. Returns false if there is no memory. */
size_t afx_response_bytes(int frames, int paths);
bool afx_response_lay_out(const float *taps, int frames, int paths, double file_gain, void *data);

/* ---- Neural Amp Modeler networks ---- */

/* [main] Play samples in place through a packed network, from its start and at its own rate. If
 * `keep`, it will start where they leave it. Returns 0, AFX_REFUSED or AFX_NO_MEMORY. */
int afx_nam_try(void *network, size_t bytes, float *samples, int count, bool keep);

/* ---- A loudness meter (ITU-R BS.1770-4), in constant memory ---- */

typedef struct afx_meter afx_meter;

typedef struct {
    double momentary_lufs, short_term_lufs;
    double integrated_lufs, range_lu; /* NaN until there is enough audio */
    float sample_peak, true_peak;
} afx_loudness;

/* [main] A meter with a weight for each channel's power, or NULL. */
afx_meter *afx_meter_new(double sample_rate_hz, int channels, const double *weights);
void afx_meter_free(afx_meter *meter);

/* [audio] Take interleaved frames. A sample that is not finite is read as silence. */
void afx_meter_add(afx_meter *meter, const float *in, size_t frames);

/* [audio] Start the peaks, the integrated loudness and the range afresh. */
void afx_meter_reset(afx_meter *meter);

/* [audio] If the audio has `ended`, the true peak takes in its step into silence. */
afx_loudness afx_meter_read(const afx_meter *meter, bool ended);

/* ---- A lock-free queue of equal-sized items, for one writer and one reader ---- */

typedef struct afx_ring afx_ring;

/* [main] A ring with room for exactly `capacity` items, or NULL. */
afx_ring *afx_ring_new(size_t item_bytes, size_t capacity);
void afx_ring_free(afx_ring *ring);

/* [audio] Move as many of `count` items as possible, and return how many that was. The writer
 * and the reader may be different threads. */
size_t afx_ring_write(afx_ring *ring, const void *items, size_t count);
size_t afx_ring_read(afx_ring *ring, void *items, size_t count);

/* [audio] A lower bound, for the writer and the reader respectively. */
size_t afx_ring_writable(const afx_ring *ring);
size_t afx_ring_readable(const afx_ring *ring);

typedef enum { AFX_RING_OPEN, AFX_RING_CLOSED, AFX_RING_OVERFLOWED } afx_ring_state;

/* [audio] The writer lets go of the ring for good, and says why. */
void afx_ring_close(afx_ring *ring, afx_ring_state why);
afx_ring_state afx_ring_get_state(const afx_ring *ring);

/* ---- The live engine: all that lies between a driver's buffers and a chain ----
 *
 * A fourth kind of caller appears here:
 *   [control]  one thread, beside the audio thread
 */

enum {
    AFX_LIVE_CHANNELS = 2,
    AFX_METERED_SOCKETS = 32, /* of the driver's input channels, played or not */
    AFX_MAX_RINGING = 3 /* old chains whose tails are heard at once; one more ends the oldest */
};

typedef struct afx_engine afx_engine;

typedef struct {
    double sample_rate_hz;
    int input_width;               /* channels in the driver's input; 0 if it has none */
    int output_width;              /* 1 or 2; a mono chain feeds both, a stereo one mixes down */
    int inputs[AFX_LIVE_CHANNELS]; /* the driver's channel for each of the chain's, from 0 */
    afx_ring *playback;            /* if not NULL, frames for the chain in place of the input */
    afx_ring *returns;             /* if not NULL, gets the input for each frame of playback */
    int output_sockets; /* channels in an interleaved output; 0 for just the `output_width` */
    int outputs[AFX_LIVE_CHANNELS]; /* which of those are played to; the rest are silent */
    afx_ring
        *monitor; /* if not NULL, gets the chain's output frames as played, while it has room */
} afx_engine_config;

typedef enum {
    AFX_SET,     /* afx_chain_set(slot, control, value) on the newest chain */
    AFX_REPLACE, /* crossfade to `chain`, which has heard the input up to `frame` */
    AFX_BYPASS,  /* crossfade to the dry input, or back if `value` is 0 */
    AFX_MUTE,    /* fade to silence, which ends every tail, or back if `value` is 0 */
    AFX_INPUTS,  /* crossfade to the driver's channels `inputs`, each under its input_width */
    AFX_TRIM,    /* glide to a gain of `value` on the input or playback, ahead of all else */
    AFX_TAP, /* copy `value` channels of each output frame, then its input, to `ring`; close the one
                before */
    AFX_STOP /* fade out for good, once `frame` frames have played */
} afx_verb;

typedef struct {
    afx_verb verb;
    int slot, control;
    int inputs[AFX_LIVE_CHANNELS];
    double value;
    uint64_t frame;
    afx_chain *chain;
    afx_ring *ring;
} afx_command;

typedef struct {
    float peak, rms; /* since the last reading */
} afx_level;

typedef struct {
    afx_level input[AFX_LIVE_CHANNELS], output[AFX_LIVE_CHANNELS];
    afx_level sockets[AFX_METERED_SOCKETS]; /* before the trim */
    uint64_t frames;                        /* played so far */
    uint64_t busy_ns;                       /* spent processing so far */
    uint64_t clipped_samples;               /* held at the ceiling so far */
    uint64_t dropouts;                      /* so far */
    uint64_t block_frames;                  /* in the latest block */
    bool finished;                          /* the fade after AFX_STOP is over */
} afx_reading;

/* [main] An engine that fades in from silence, or NULL if the configuration is impossible.
 * It borrows its chains and rings: the caller keeps them alive and frees them. */
afx_engine *afx_engine_new(const afx_engine_config *config, afx_chain *chain);
void afx_engine_free(afx_engine *engine);

/* [audio] Fill one block of any length, and return false once finished. The output is finite and
 * under full scale. A NULL input is silence, and a NULL output is thrown away. */
bool afx_engine_process(afx_engine *engine, const float *in, float *out, size_t frames);
bool afx_engine_process_planar(afx_engine *engine, const float *const *in, float *const *out,
                               size_t frames);

/* [any] Whether every output carries the mean of left and right, as for a mono headset. */
void afx_engine_set_mono(afx_engine *engine, bool mono);

/* [any] Count a block that the driver lost. */
void afx_engine_note_dropout(afx_engine *engine);

/* [any] Also count those that only the clock shows, behind a driver's buffer of this length. */
void afx_engine_infer_dropouts(afx_engine *engine, double buffer_s);

/* [audio] Tell it when a block was asked for. afx_engine_process does so itself. */
void afx_engine_time_block(afx_engine *engine, size_t frames, double now_s);

/* [control] Queue a command, or return false if the queue is full. Commands act in order. */
bool afx_engine_post(afx_engine *engine, const afx_command *command);

/* [any] Run a new chain, with the channels of the engine's first, on the last `frames` of input,
 * up to a second. Returns the `frame` for its AFX_REPLACE. */
uint64_t afx_engine_warm(const afx_engine *engine, afx_chain *chain, size_t frames);

/* [any] Copy the last `frames` of input, up to a second, to the end of `audio`. They are
 * interleaved, in the chain's channels. If there are fewer, its start is left as it was. */
void afx_engine_latest_input(const afx_engine *engine, float *audio, size_t frames);

/* [any] Copy `frames` of the input from `frame` on, or from a second ago if that is later.
 * Returns the frame after them, or 0 if there are not yet so many. */
uint64_t afx_engine_recall(const afx_engine *engine, uint64_t frame, float *audio, size_t frames);

/* [control] A chain that the audio thread is done with, or NULL. */
afx_chain *afx_engine_take_retired(afx_engine *engine);

/* [control] Read the meters, and start their peaks afresh. */
afx_reading afx_engine_take_reading(afx_engine *engine);

/* ---- A bridge from an input to an output with another rate and clock, each on its thread ---- */

typedef struct afx_bridge afx_bridge;

typedef struct {
    int channels;
    double input_rate_hz, output_rate_hz;
    uint32_t input_block_frames, output_block_frames;
} afx_bridge_config;

typedef enum {
    AFX_BRIDGE_WHOLE,
    AFX_BRIDGE_GAP, /* an underrun or an overrun began; it fades out, and in again by itself */
    AFX_BRIDGE_DEAD /* no input has come for seconds */
} afx_bridge_outcome;

/* [main] NULL if the configuration is impossible. */
afx_bridge *afx_bridge_new(const afx_bridge_config *config);
void afx_bridge_free(afx_bridge *bridge);

/* [audio] Give it interleaved input, or take that at the output's rate. Both read one clock. */
void afx_bridge_push(afx_bridge *bridge, const float *in, size_t frames, double now_s);
afx_bridge_outcome afx_bridge_pull(afx_bridge *bridge, float *out, size_t frames, double now_s);

/* [any] From a frame's arrival at the input to the pull that begins with it. Underruns raise it,
 * by 0.1 s at most. */
double afx_bridge_delay_s(const afx_bridge *bridge);

/* ---- The drivers' callbacks, which run an engine with no Python in between ---- */

/* [audio] A PaStreamCallback for interleaved float32. */
int afx_portaudio_process(const void *in, void *out, unsigned long frames, const void *times,
                          unsigned long flags, void *engine);

typedef struct {
    afx_engine *engine;
    afx_bridge *bridge;
    float *block; /* room for `block_frames` of the engine's input */
    size_t block_frames;
} afx_stream_pair;

/* [audio] The same for an input stream and an output stream, which share an afx_stream_pair. */
int afx_portaudio_capture(const void *in, void *out, unsigned long frames, const void *times,
                          unsigned long flags, void *pair);
int afx_portaudio_play(const void *in, void *out, unsigned long frames, const void *times,
                       unsigned long flags, void *pair);

/* [any] The length of the driver's latest block, or 0 before the first. */
uint64_t afx_engine_block_frames(const afx_engine *engine);

typedef struct {
    uint8_t length, bytes[3];
} afx_midi_message;

/* [audio] Add a channel message to a ring of afx_midi_message. Other messages are dropped. */
void afx_midi_queue(afx_ring *queue, const uint8_t *bytes, size_t length);

typedef struct afx_jack afx_jack;

typedef struct {
    uint32_t frame;
    size_t length;
    uint8_t *bytes;
} afx_jack_midi_event; /* jack_midi_event_t */

typedef struct {
    uint32_t least, most;
} afx_jack_range; /* jack_latency_range_t */

typedef struct {
    afx_engine *engine;
    afx_ring *midi; /* of afx_midi_message */
    void *inputs[AFX_LIVE_CHANNELS], *outputs[AFX_LIVE_CHANNELS], *midi_in; /* jack_port_t */

    /* libjack's functions of these names, with jack_ in front. */
    void *(*port_get_buffer)(void *port, uint32_t frames);
    uint32_t (*midi_get_event_count)(void *buffer);
    int (*midi_event_get)(afx_jack_midi_event *event, void *buffer, uint32_t index);
    void (*port_get_latency_range)(void *port, int mode, afx_jack_range *range);
    void (*port_set_latency_range)(void *port, int mode, afx_jack_range *range);

    /* Python's callbacks. */
    void (*python_process)(uint32_t frames);
    void (*python_shutdown)(void);
} afx_jack_config;

/* [main] The argument for a JACK client's callbacks, or NULL. It borrows all that it is given. */
afx_jack *afx_jack_new(const afx_jack_config *config);
void afx_jack_free(afx_jack *jack);

/* [audio] A JackProcessCallback. */
int afx_jack_process(uint32_t frames, void *jack);

/* [any] A JackProcessCallback and a JackShutdownCallback that call Python's, safely. */
int afx_jack_process_in_python(uint32_t frames, void *jack);
void afx_jack_shut_down_in_python(void *jack);

/* [any] The chain's delay, and a JackLatencyCallback that adds it to the ports' latencies. */
void afx_jack_set_latency(afx_jack *jack, uint32_t frames);
void afx_jack_pass_latency(int mode, void *jack);
/* [any] A latency callback that changes nothing. With none, PipeWire would put in its own. */
void afx_jack_keep_latency(int mode, void *jack);

/* [any] A JackXRunCallback, and a function for jack_set_error_function. */
int afx_jack_note_xrun(void *engine);
void afx_jack_ignore(const char *message);

#endif
