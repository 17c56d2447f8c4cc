/* A reverb. Each pair of channels has a room, which runs once it has gathered a stride. */
#include "effects/effect.h"
#include "room.h"

enum { REVERB_DECAY_S = FIRST_OWN_CONTROL, REVERB_PRE_DELAY_MS, REVERB_DAMPING };

#define PRE_DELAY_FADE_S 0.03

typedef struct {
    losses loss;
    pre_delay wait;
    delays plan;
    int gathered;
    int slides_left; /* the last of them brings the losses to rest */
    bool has_run;
    room rooms[]; /* the store of their lines follows them */
} reverb;

static int reverb_rooms(const effect_setup *setup) { return (setup->channels + 1) / SIDES; }

static bool reverb_size(const effect_setup *setup, effect_size *size) {
    const delays plan = delays_at(setup->rate_hz);
    room trial;
    int floats = 0;
    room_claim_lines(&trial, &floats, &plan, setup->rate_hz);
    size->state_bytes =
        sizeof(reverb) + reverb_rooms(setup) * (sizeof(room) + floats * sizeof(float));
    return true;
}

static void reverb_start(void *state, const effect_setup *setup) {
    reverb *self = state;
    self->plan = delays_at(setup->rate_hz);
    self->wait.fade_strides = whole_samples(PRE_DELAY_FADE_S, setup->rate_hz) / STRIDE;
    for (int k = 0, used = 0; k < reverb_rooms(setup); k++) {
        room_claim_lines(&self->rooms[k], &used, &self->plan, setup->rate_hz);
        self->rooms[k].stirring.x = 1;
    }
}

static void reverb_tune(void *state, const effect_setup *setup, const double control[],
                        int ramp_samples) {
    reverb *self = state;
    losses_aim(&self->loss, &self->plan, setup->rate_hz, control[REVERB_DECAY_S],
               control[REVERB_DAMPING]);
    for (int k = 0; k < reverb_rooms(setup); k++)
        stirrer_aim(&self->rooms[k].stirring, setup->rate_hz, control[REVERB_DECAY_S]);
    self->slides_left = (ramp_samples + STRIDE - 1) / STRIDE + 1;

    pre_delay *wait = &self->wait;
    const double wait_s = fmin(control[REVERB_PRE_DELAY_MS] / 1000, LONGEST_PRE_DELAY_S);
    wait->target = (int)fmax(round(wait_s * setup->rate_hz) - ROOM_LAG, 0);
    if (!self->has_run) wait->from = wait->to = wait->target;
}

static void reverb_stride(reverb *self, int rooms) {
    if (self->slides_left) losses_slide(&self->loss, --self->slides_left);
    pre_delay_move_on(&self->wait);
    for (int k = 0; k < rooms; k++)
        room_run(&self->rooms[k], (float *)(self->rooms + rooms), &self->plan, &self->loss,
                 &self->wait);
    self->has_run = true;
}

/* Trade `count` frames for what the rooms made in their last stride. A channel with no partner
 * is heard on both sides. */
INLINE void reverb_trade(reverb *self, const effect_audio *audio, int first, int count) {
    const int channels = audio->setup->channels;
    for (int c = 0; c < channels; c += SIDES) {
        room *r = &self->rooms[c / SIDES];
        lanes *frame = audio->group[c / LANES] + first;
        const int left = c % LANES, right = left + (c + 1 < channels);
        for (int n = 0, at = self->gathered; n < count; n++, at++) {
            r->in[0][at] = frame[n][left];
            r->in[1][at] = frame[n][right];
            frame[n][right] = r->out[1][at];
            frame[n][left] = r->out[0][at];
        }
    }
}

static void reverb_process(void *state, const effect_audio *audio) {
    reverb *self = state;
    for (int n = 0; n < audio->samples;) {
        const int wanted = STRIDE - self->gathered, left = audio->samples - n;
        const int count = left < wanted ? left : wanted;
        reverb_trade(self, audio, n, count);
        n += count;
        self->gathered = (self->gathered + count) % STRIDE;
        if (self->gathered == 0) reverb_stride(self, reverb_rooms(audio->setup));
    }
}

static double reverb_tail_s(const void *state, const effect_setup *setup, const double control[]) {
    const pre_delay *wait = &((const reverb *)state)->wait;
    const double wait_s =
        fmax(control[REVERB_PRE_DELAY_MS] / 1000, fmax(wait->from, wait->to) / setup->rate_hz);
    const double decay_s = bass_decay_s(control[REVERB_DECAY_S], control[REVERB_DAMPING]);
    const double fall_db = TAIL_DB + 12; /* a held note can swell as it stops cancelling itself */
    return wait_s + LONGEST_LOOP_S + decay_s * fall_db / 60;
}

const effect_kind TARGETED(reverb) = {
    .name = "reverb",
    .controls =
        {
            [REVERB_DECAY_S] = {"decay_s", KNOB},
            [REVERB_PRE_DELAY_MS] = {"pre_delay_ms", KNOB},
            [REVERB_DAMPING] = {"damping", KNOB},
        },
    .widens = true,
    .size = reverb_size,
    .start = reverb_start,
    .tune = reverb_tune,
    .process = reverb_process,
    .tail_s = reverb_tail_s,
};
