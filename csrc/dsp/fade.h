/* A gain that moves between 0 and 1 along an S-curve. It counts frames, not blocks.
 * All of it is for the audio thread. */
#ifndef AFX_FADE_H
#define AFX_FADE_H

#include <stdbool.h>
#include <stddef.h>

#define FADE_SECONDS 0.02

typedef struct {
    int position, length; /* in frames; the gain is 1 where they are equal */
    int wait;             /* frames before it moves */
    bool rising;
    bool returning; /* once it has reached the end that it is heading for */
} fade;

static inline fade fade_at_rest(double sample_rate_hz, bool up) {
    const int length = (int)(FADE_SECONDS * sample_rate_hz);
    return (fade){.position = up ? length : 0, .length = length, .rising = up};
}

/* From one end to the other, after a wait. */
static inline fade fade_towards(double sample_rate_hz, bool up, int wait_frames) {
    fade f = fade_at_rest(sample_rate_hz, !up);
    f.rising = up;
    f.wait = wait_frames;
    return f;
}

static inline bool fade_is_up(const fade *f) { return f->rising && f->position == f->length; }
static inline bool fade_is_down(const fade *f) { return !f->rising && f->position == 0; }

static inline bool fade_is_moving(const fade *f) {
    return 0 < f->position && f->position < f->length;
}

/* A fade under way runs its course first: turning on the slope leaves a corner that clicks. */
static inline void fade_steer(fade *f, bool up) {
    if (!fade_is_moving(f)) f->rising = up;
    f->returning = f->rising != up;
}

static inline float fade_curve(float x) { return x * x * (3 - 2 * x); }

static inline float fade_next(fade *f) {
    if (f->wait) {
        f->wait--;
    } else if (f->rising ? f->position < f->length : f->position > 0) {
        f->position += f->rising ? 1 : -1;
    }
    if (f->returning) fade_steer(f, !f->rising);
    return fade_curve((float)f->position / (float)f->length);
}

/* Leave `audio` as it is where the fade is up, and make it `other` where it is down.
 * A NULL `other` is silence. Both ends are exact. */
static inline void fade_apply(fade *f, float *audio, const float *other, size_t frames,
                              int channels) {
    for (size_t frame = 0; frame < frames && !fade_is_up(f); frame++) {
        const float gain = fade_next(f);
        for (size_t i = frame * channels; i < (frame + 1) * channels; i++)
            audio[i] = gain * audio[i] + (other ? (1 - gain) * other[i] : 0);
    }
}

#endif
