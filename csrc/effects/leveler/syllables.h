/* Finds the syllables in a stream of 10 ms hops. A syllable swells, has a pitch, and dies away.
 * Hum has the pitch but does not swell; clatter swells but has no pitch. */
#ifndef AFX_LEVELER_SYLLABLES_H
#define AFX_LEVELER_SYLLABLES_H

#include <math.h>
#include <stdbool.h>

#include "voicing.h"

#define SWELL_POWER_RATIO 4.0 /* 6 dB */
#define ONSET_POWER_RATIO 30.0
#define PAUSE_POWER_RATIO 0.03
#define GLIDE_RATIO 1.04 /* a voice's pitch moves this much; a machine's does not */

#define VOWELS_KEPT 0.99 /* each hop, so that the last second counts */

enum {
    STEADY_HOPS = 3, /* a pitch counts once it has lasted this long */
    SPEECH_VOWEL_HOPS = 10,
    PAUSE_HOPS = 25, /* the most that a pause counts for, much as in the gating of BS.1770 */
    GAP_HOPS = 120,
    /* the most that a pause counts for, much as in the gating of BS.1770 */ /* noise has a pitch by
                                                                                chance, but not this
                                                                                often */
    LEAST_VOICED_HOPS = 3,
    NOTE_HOPS = 25,   /* a long vowel is reported in parts, no shorter than this */
    DRONE_HOPS = 150, /* what lasts this long with no glide is no voice */
    CREAK_HOPS = 2,   /* a rough voice loses its pitch for this long */
    DIP_HOPS = 6,
    COMPANY_HOPS = 150,
};

/* A stretch of sound. Its energy is the sum of its hops' powers. */
typedef struct {
    double energy, hops;
} stretch;

static inline stretch stretch_joined(stretch a, stretch b) {
    return (stretch){a.energy + b.energy, a.hops + b.hops};
}

static inline stretch stretch_cut_to(stretch s, double hops) {
    return s.hops > hops ? (stretch){s.energy * hops / s.hops, hops} : s;
}

static inline double stretch_power(stretch s) { return s.hops > 0 ? s.energy / s.hops : 0; }

typedef struct {
    stretch sound;
    int voiced_hops;     /* those that carry on the pitch of the hop before */
    int glide_hops;      /* how many in a row, up to now */
    double glide_period; /* where those began */
    double period;
    int lost_hops, harmonic_hops;
    bool glided;
} swell;

typedef struct {
    double level, turning_level; /* smoothed power; its last peak in a swell, or else its trough */
    bool swelling, droning;
    swell swell;
    stretch gap;       /* consonants and breaks since the last syllable, which count as speech */
    double vowel_hops; /* of late */
    double last_power; /* of the last syllable */
    double pause_hops;
    int company_left; /* hops in which a syllable with a flat pitch follows another */
} syllables;

typedef struct {
    enum { HEARD_NOTHING, HEARD_SYLLABLE, HEARD_DRONE } kind;
    stretch sound;
} finding;

static inline void swell_follow_pitch(swell *s, pitch now) {
    const double period = now.period, last_period = s->period;
    if (period == 0 && s->lost_hops++ < CREAK_HOPS) return;
    s->period = period;
    s->lost_hops = 0;
    if (period == 0 || fabs(period - last_period) > 0.1 * period) {
        s->glide_hops = 0;
        s->glide_period = period;
        return;
    }
    if (++s->glide_hops < STEADY_HOPS) return;
    s->voiced_hops++;
    s->harmonic_hops += now.has_harmonics;
    s->glided |= fmax(period / s->glide_period, s->glide_period / period) > GLIDE_RATIO;
}

static inline bool syllables_in_speech(const syllables *self) { return self->company_left > 0; }

/* In a vowel, or in the dip that ends one. */
static inline bool syllables_in_word(const syllables *self) {
    if (self->company_left > COMPANY_HOPS - DIP_HOPS) return true;
    if (self->level < PAUSE_POWER_RATIO * self->last_power) return false;
    return self->swelling && !self->droning && self->swell.glide_hops > 0 && !self->swell.lost_hops;
}

static inline void syllables_add_to_gap(syllables *self, stretch sound) {
    if (stretch_power(sound) < PAUSE_POWER_RATIO * self->last_power) {
        sound = stretch_cut_to(sound, PAUSE_HOPS - self->pause_hops);
        self->pause_hops += sound.hops;
    }
    self->gap = stretch_joined(self->gap, sound);
}

/* One flat note could be a machine that starts, so it takes two. */
static inline finding syllables_close_swell(syllables *self) {
    const swell ended = self->swell;
    self->swell = (swell){0};
    if (self->droning) return (finding){0};
    if (ended.voiced_hops < LEAST_VOICED_HOPS || ended.harmonic_hops < 0.2 * ended.voiced_hops) {
        syllables_add_to_gap(self, ended.sound);
        return (finding){0};
    }
    if (!syllables_in_speech(self)) self->gap = stretch_cut_to(self->gap, ended.sound.hops / 2);
    /* What came before a sudden drop in level must not be put down to this syllable. */
    self->gap.energy = fmin(self->gap.energy, 4 * ended.sound.energy);
    self->gap = stretch_joined(self->gap, ended.sound);
    self->vowel_hops += ended.voiced_hops;
    const bool follows_another = syllables_in_speech(self);
    self->company_left = COMPANY_HOPS;
    if (self->vowel_hops < SPEECH_VOWEL_HOPS || !(ended.glided || follows_another))
        return (finding){0};
    self->last_power = stretch_power(ended.sound);
    self->pause_hops = 0;
    const finding found = {HEARD_SYLLABLE, self->gap};
    self->gap = (stretch){0};
    return found;
}

static inline finding syllables_in_swell(syllables *self) {
    const swell *s = &self->swell;
    self->turning_level = fmax(self->turning_level, self->level);
    if (self->level * SWELL_POWER_RATIO < self->turning_level) {
        const finding found = syllables_close_swell(self);
        self->swelling = self->droning = false;
        self->turning_level = self->level;
        return found;
    }
    if (s->sound.hops < NOTE_HOPS) return (finding){0};
    if (!self->droning && s->glided && s->voiced_hops > 0.5 * s->sound.hops) {
        return syllables_close_swell(self);
    }
    if (!self->droning && s->sound.hops < DRONE_HOPS) return (finding){0};
    const finding found = {HEARD_DRONE, s->sound};
    self->droning = true;
    self->swell = (swell){0};
    return found;
}

static inline finding syllables_hear(syllables *self, double power, pitch now) {
    if (power < 0.03 * self->level) now = (pitch){0}; /* only an echo of earlier hops */
    const stretch hop = {power, 1};
    self->vowel_hops *= VOWELS_KEPT;
    self->level += 0.4 * (power - self->level);
    self->company_left -= self->company_left > 0;
    self->swelling |= self->level > SWELL_POWER_RATIO * self->turning_level;

    if (self->swell.voiced_hops == 0 || self->droning) {
        self->gap = stretch_cut_to(self->gap, GAP_HOPS);
    }
    if (self->swelling) {
        if (self->swell.voiced_hops == 0 &&
            power > ONSET_POWER_RATIO * stretch_power(self->swell.sound)) {
            syllables_add_to_gap(self, self->swell.sound); /* that was only the room */
            self->swell.sound = (stretch){0};
        }
        self->swell.sound = stretch_joined(self->swell.sound, hop);
        swell_follow_pitch(&self->swell, now);
        return syllables_in_swell(self);
    }
    syllables_add_to_gap(self, hop);
    self->turning_level = fmin(self->turning_level, self->level);
    return (finding){0};
}

#endif
