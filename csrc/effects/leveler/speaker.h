/* How loud the speaker is. The average is long, so that stress and phrasing are left alone, but it
 * starts afresh once a run of syllables shows that the level has really changed. */
#ifndef AFX_LEVELER_SPEAKER_H
#define AFX_LEVELER_SPEAKER_H

#include "syllables.h"

#define MEMORY_HOPS 280.0
#define STRAY_DB 2.0 /* a syllable this far from the average joins a run */

typedef struct {
    stretch average;
    stretch run;       /* the latest syllables, all louder or all quieter than... */
    double before_run; /* ...this power */
} speaker;

/* The further off a run is, the sooner it is believed. Phrases often trail away, so a quiet run
 * must last longer than a loud one. */
static inline bool is_new_level(double off_db, double hops) {
    if (off_db > 0) return off_db > 12 || (off_db > 6 && hops > 40) || (off_db > 4 && hops > 80);
    return (off_db < -18 && hops > 60) || (off_db < -4.5 && hops > 130);
}

/* Stray sounds that are far apart do not add up to a run. */
static inline void speaker_pause(speaker *self) {
    self->run = stretch_cut_to(self->run, 0.99 * self->run.hops);
}

static inline void speaker_hear(speaker *self, stretch syllable) {
    const double power = stretch_power(syllable);
    if (self->average.hops == 0) {
        self->average = syllable;
        return;
    }
    const bool run_is_loud = stretch_power(self->run) > self->before_run;
    if (self->run.hops == 0 || (power > self->before_run) != run_is_loud) {
        self->run = (stretch){0};
        self->before_run = stretch_power(self->average);
    }
    const bool strays = fabs(10 * log10(power / self->before_run)) > STRAY_DB;
    self->run = strays ? stretch_joined(self->run, syllable) : (stretch){0};

    /* The memory grows at half speed, so that a poor first guess is soon forgotten. */
    const double kept_hops = fmin(self->average.hops - syllable.hops / 2, MEMORY_HOPS);
    self->average = stretch_joined(stretch_cut_to(self->average, fmax(kept_hops, 0)), syllable);

    if (!strays) return;
    if (is_new_level(10 * log10(stretch_power(self->run) / self->before_run), self->run.hops)) {
        self->average = self->run;
        self->run = (stretch){0};
    }
}

#endif
