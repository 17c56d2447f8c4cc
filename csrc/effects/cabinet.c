/* A guitar speaker, as a row of second-order filters. The data is a `speaker` for each position of
 * the switch, designed for this rate by _effects/cabinet.py. */
#include "effects/effect.h"

enum { CABINET_SPEAKER = FIRST_OWN_CONTROL };
enum { SECTIONS = 8 };

typedef struct {
    struct {
        double b0, b1, b2, a1, a2;
    } section[SECTIONS];
} speaker;

typedef struct {
    lanes last, before_last;
} history;

/* Direct form I remembers only signals, so the next speaker can carry on from them. */
typedef struct {
    history node[MAX_GROUPS][SECTIONS + 1];
    int speaker;
} cabinet;

static bool cabinet_size(const effect_setup *setup, effect_size *size) {
    size->state_bytes = sizeof(cabinet);
    return setup->data_bytes > 0 && setup->data_bytes % sizeof(speaker) == 0;
}

static void cabinet_tune(void *state, const effect_setup *setup, const double control[],
                         int ramp_samples) {
    (void)ramp_samples;
    cabinet *box = state;
    const int last = (int)(setup->data_bytes / sizeof(speaker)) - 1;
    box->speaker = (int)fmin(fmax(control[CABINET_SPEAKER], 0), last);
}

static void cabinet_process(void *state, const effect_audio *audio) {
    cabinet *box = state;
    const speaker cone = ((const speaker *)audio->setup->data)[box->speaker];
    for (int g = 0; g < audio->groups; g++) {
        history *node = box->node[g];
        for (int n = 0; n < audio->samples; n++) {
            lanes x = audio->group[g][n];
            UNROLL for (int s = 0; s < SECTIONS; s++) {
                const history in = node[s], out = node[s + 1];
                const lanes past = cone.section[s].b2 * in.before_last -
                                   cone.section[s].a2 * out.before_last +
                                   cone.section[s].b1 * in.last - cone.section[s].a1 * out.last;
                node[s] = (history){x, in.last};
                x = past + cone.section[s].b0 * x;
            }
            node[SECTIONS] = (history){x, node[SECTIONS].last};
            audio->group[g][n] = x;
        }
    }
}

const effect_kind TARGETED(cabinet) = {
    .name = "cabinet",
    .controls = {[CABINET_SPEAKER] = {"speaker", SWITCH}},
    .state_bytes = sizeof(cabinet),
    .size = cabinet_size,
    .tune = cabinet_tune,
    .process = cabinet_process,
};
