/* An impulse response as the convolver reads it. chain/response.c lays it out.
 *
 *     | head | 64 | 64 | ... |  512  |  512  | ... |     4096     |     4096     | ...
 *
 * The head is applied directly, so there is no latency. The rest is cut into stages of equal
 * partitions, which are applied as spectra, by overlap-save (Gardner 1995). Each stage but the
 * first begins two of its partitions in, which leaves it the time of one to do its work. */
#ifndef AFX_IR_PLAN_H
#define AFX_IR_PLAN_H

#include "dsp/fft.h"

enum { HEAD_FRAMES = 64, MAX_STAGES = 3, MAX_PATHS = 5, TILE_BINS = 16 };

/* A stage's spectra are kept tile by tile, so that a sum over its partitions reads in one run. */
typedef struct {
    _Alignas(32) float re[TILE_BINS];
    float im[TILE_BINS];
} tile;

typedef struct {
    int frames, partitions; /* frames in each */
    int first_frame;
    size_t fft_at,
        spectra_at; /* in bytes from the plan: an fft_plan, and [path][tile][partition] */
} ir_stage;

/* A path leads from an input to an output. There is one; or left and right; or left to left, left
 * to right, right to left and right to right. Two or four are followed by one for a lone channel.
 */
typedef struct {
    _Alignas(64) float head[MAX_PATHS][HEAD_FRAMES];
    int frames, paths, stages;
    double file_gain; /* from the level that it has here to the one that it came with */
    ir_stage stage[MAX_STAGES];
    size_t bytes;
} ir_plan;

static inline int stage_tiles(const ir_stage *stage) { return stage->frames / TILE_BINS; }

/* Of one path's response, or of one channel's past. */
static inline size_t stage_all_tiles(const ir_stage *stage) {
    return (size_t)stage_tiles(stage) * (size_t)stage->partitions;
}

static inline const fft_plan *stage_fft(const ir_plan *plan, const ir_stage *stage) {
    return (const fft_plan *)((const char *)plan + stage->fft_at);
}

/* Deal a spectrum out to one partition's tiles, of which `to` is the first. */
static inline void stage_store(const ir_stage *stage, tile *to, const float *spectrum) {
    const int bins = stage->frames, partitions = stage->partitions;
    for (int bin = 0; bin < bins; bin += TILE_BINS, to += partitions) {
        memcpy(to->re, spectrum + bin, sizeof to->re);
        memcpy(to->im, spectrum + bins + bin, sizeof to->im);
    }
}

#endif
