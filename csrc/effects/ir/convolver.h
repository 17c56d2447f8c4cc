/* [audio thread] Convolution with a planned response, with no latency and an even load.
 *
 * All work but the head's is done at a tick, once in HEAD_FRAMES. A stage has a round of jobs for
 * each partition of input, and shares them out among that partition's ticks by their cost. */
#ifndef AFX_IR_CONVOLVER_H
#define AFX_IR_CONVOLVER_H

#include "products.h"

/* In partitions' products. */
enum { TRANSFORM_COST = 16 };

/* Places are counted in floats from the start of `memory`. Each part holds every channel's. */
typedef struct {
    int channels;
    int ring_frames, clock; /* a power of two, and the next frame's place in the rings */
    size_t recent_at;       /* the head's input: see RECENT_FRAMES */
    size_t input_at;        /* a ring of what the stages have yet to transform */
    size_t output_at;       /* a ring of what they have worked out ahead */
    struct {
        size_t past_at, sum_at; /* the input's spectra, and the output's as it is summed */
        int newest;
    } stage[MAX_STAGES];
    _Alignas(32) float memory[]; /* it begins with room for the transforms to work in */
} convolver;

/* The last tick's frames, this one's, and room for a run of the head to read on into. */
enum { RECENT_FRAMES = 3 * HEAD_FRAMES };

/* With a short response, the channels work in step, and one alone has room for a second. So an edit
 * can widen it as it plays. With a long one they take turns, and no room is spared. */
INLINE bool plan_is_short(const ir_plan *plan) { return plan->stages < MAX_STAGES; }

/* Set the places in a zeroed convolver. Returns its size with its memory, in bytes. */
static size_t convolver_lay_out(convolver *self, const ir_plan *plan, int channels) {
    const int longest = plan->stages ? plan->stage[plan->stages - 1].frames : HEAD_FRAMES;
    const size_t each = channels == 1 && plan_is_short(plan) ? 2 : (size_t)channels;
    self->channels = channels;
    self->ring_frames = 4 * longest;
    self->recent_at = 2 * (size_t)longest;
    self->input_at = self->recent_at + each * RECENT_FRAMES;
    self->output_at = self->input_at + each * self->ring_frames;
    size_t end = self->output_at + each * self->ring_frames + HEAD_FRAMES; /* for a run to read */
    for (int k = 0; k < plan->stages; k++) {
        const size_t spectra = each * 2 * plan->stage[k].frames;
        self->stage[k].sum_at = end;
        self->stage[k].past_at = end + spectra;
        end += spectra * (1 + plan->stage[k].partitions);
    }
    return sizeof *self + end * sizeof(float);
}

/* The paths that lead to one output. Channels go in pairs, and an odd one out is alone. */
typedef struct {
    int count, input[2], path[2];
} routes;

INLINE routes routes_to(const convolver *self, const ir_plan *plan, int output) {
    const int side = output % 2, left = output - side;
    if (plan->paths == 1 || left + 1 == self->channels)
        return (routes){1, {output}, {plan->paths - 1}};
    if (plan->paths < MAX_PATHS) return (routes){1, {output}, {side}};
    return (routes){2, {left, left + 1}, {side, 2 + side}};
}

INLINE float *convolver_recent(convolver *self, int channel) {
    return self->memory + self->recent_at + channel * RECENT_FRAMES + HEAD_FRAMES;
}

INLINE float *convolver_ring(convolver *self, size_t ring_at, int channel, int frame) {
    return self->memory + ring_at + channel * self->ring_frames + (frame & (self->ring_frames - 1));
}

/* One channel's share of a stage. */
typedef struct {
    const ir_stage *stage;
    tile *past;
    float *sum;
    int newest;
    int began; /* the clock at the start of this round */
} stage_part;

INLINE stage_part part_of(convolver *self, const ir_plan *plan, int k, int channel) {
    const ir_stage *stage = &plan->stage[k];
    return (stage_part){
        .stage = stage,
        .past = (tile *)(self->memory + self->stage[k].past_at) + channel * stage_all_tiles(stage),
        .sum = self->memory + self->stage[k].sum_at + channel * 2 * stage->frames,
        .newest = self->stage[k].newest,
        .began = self->clock & -stage->frames,
    };
}

/* Transform the last two partitions of input, and start the sum afresh. */
static void stage_take(convolver *self, const ir_plan *plan, int k, int channel) {
    const stage_part part = part_of(self, plan, k, channel);
    const int frames = part.stage->frames;
    for (int half = 0; half < 2; half++) {
        const int from = part.began + (half - 2) * frames;
        memcpy(part.sum + half * frames, convolver_ring(self, self->input_at, channel, from),
               frames * sizeof(float));
    }
    fft_forward(stage_fft(plan, part.stage), (octet *)part.sum, (octet *)self->memory);
    stage_store(part.stage, part.past + part.newest, part.sum);
    memset(part.sum, 0, 2 * frames * sizeof(float));
}

static void stage_multiply(convolver *self, const ir_plan *plan, int k, int channel, int first_tile,
                           int end_tile) {
    const stage_part part = part_of(self, plan, k, channel);
    const int partitions = part.stage->partitions, bins = part.stage->frames;
    const tile *spectra = (const tile *)((const char *)plan + part.stage->spectra_at);
    const routes routes = routes_to(self, plan, channel);
    for (int r = 0; r < routes.count; r++) {
        const tile *response = spectra + routes.path[r] * stage_all_tiles(part.stage);
        const tile *past = part_of(self, plan, k, routes.input[r]).past;
        for (int t = first_tile; t < end_tile; t++) {
            float *re = part.sum + t * TILE_BINS;
            add_tile(re, re + bins, response + t * partitions, past + t * partitions, partitions,
                     part.newest, t == 0);
        }
    }
}

/* Turn the sum into a partition of output. The first stage's is due now, and the others' next. */
static void stage_give(convolver *self, const ir_plan *plan, int k, int channel) {
    const stage_part part = part_of(self, plan, k, channel);
    const int frames = part.stage->frames, due = part.began + part.stage->first_frame - frames;
    fft_inverse(stage_fft(plan, part.stage), (octet *)part.sum, (octet *)self->memory);
    add_floats(convolver_ring(self, self->output_at, channel, due), part.sum + frames, frames);
}

/* Lay a round's jobs end to end by cost, and do those that begin in this tick's share. The unit is
 * the products of one tile, in all the partitions. */
static void stage_tick(convolver *self, const ir_plan *plan, int k) {
    const ir_stage *stage = &plan->stage[k];
    const int channels = self->channels, tiles = stage_tiles(stage);
    const int tick = (self->clock & (stage->frames - 1)) / HEAD_FRAMES;
    const int transform = 1 + TRANSFORM_COST * tiles / stage->partitions;
    const int turns = plan_is_short(plan) ? 1 : channels;
    const int ticks = stage->frames / HEAD_FRAMES, round = turns * (2 * transform + tiles);
    const int from = round * tick / ticks, to = round * (tick + 1) / ticks;

    int *newest = &self->stage[k].newest;
    if (tick == 0) *newest = (*newest ? *newest : stage->partitions) - 1;
    for (int c = 0; c < channels; c++) {
        const int job = c % turns * transform;
        if (from <= job && job < to) stage_take(self, plan, k, c);
    }
    for (int c = 0; c < channels; c++) {
        const int job = turns * transform + c % turns * (tiles + transform);
        const int first = from > job ? from - job : 0, end = to - job < tiles ? to - job : tiles;
        if (first < end) stage_multiply(self, plan, k, c, first, end);
        if (from <= job + tiles && job + tiles < to) stage_give(self, plan, k, c);
    }
}

static void convolver_tick(convolver *self, const ir_plan *plan) {
    const size_t bytes = HEAD_FRAMES * sizeof(float);
    const int began = self->clock - HEAD_FRAMES;
    for (int c = 0; c < self->channels; c++) {
        float *recent = convolver_recent(self, c);
        memcpy(convolver_ring(self, self->input_at, c, began), recent, bytes);
        memcpy(recent - HEAD_FRAMES, recent, bytes);
        memset(convolver_ring(self, self->output_at, c, began), 0, bytes);
    }
    for (int k = 0; k < plan->stages; k++) stage_tick(self, plan, k);
}

INLINE void repeat_floats(float *first, size_t count) {
    memcpy(first + count, first, count * sizeof(float));
}

/* From one channel to two, which have then heard the same, or back. For a short response. */
static void convolver_set_channels(convolver *self, const ir_plan *plan, int channels) {
    const bool widens = channels > self->channels;
    self->channels = channels;
    if (!widens) return;
    repeat_floats(self->memory + self->recent_at, RECENT_FRAMES);
    repeat_floats(self->memory + self->input_at, self->ring_frames);
    repeat_floats(self->memory + self->output_at, self->ring_frames);
    for (int k = 0; k < plan->stages; k++) {
        const size_t spectrum = 2 * (size_t)plan->stage[k].frames;
        repeat_floats(self->memory + self->stage[k].sum_at, spectrum);
        repeat_floats(self->memory + self->stage[k].past_at, spectrum * plan->stage[k].partitions);
    }
}

/* A step: write up to `convolver_room` frames at each `convolver_input`, take as many from each
 * `convolver_output`, and then call `convolver_advance`. */

INLINE int convolver_room(const convolver *self) {
    const int to_tick = HEAD_FRAMES - self->clock % HEAD_FRAMES;
    return to_tick < HEAD_RUN ? to_tick : HEAD_RUN;
}

INLINE float *convolver_input(convolver *self, int channel) {
    return convolver_recent(self, channel) + self->clock % HEAD_FRAMES;
}

/* What follows the step's frames in `out` means nothing. */
INLINE void convolver_output(convolver *self, const ir_plan *plan, int channel,
                             float out[HEAD_RUN]) {
    const routes routes = routes_to(self, plan, channel);
    memcpy(out, convolver_ring(self, self->output_at, channel, self->clock),
           HEAD_RUN * sizeof(float));
    for (int r = 0; r < routes.count; r++)
        add_head(out, convolver_input(self, routes.input[r]), plan->head[routes.path[r]]);
}

INLINE void convolver_advance(convolver *self, const ir_plan *plan, int frames) {
    self->clock = (self->clock + frames) & (self->ring_frames - 1);
    if (self->clock % HEAD_FRAMES == 0) convolver_tick(self, plan);
}

#endif
