/* A capture's filter. An FIR filter that reached the bass would take thousands of taps. A few hold
 * the start of the impulse response, and a sum of decaying exponentials holds its tail. */
#ifndef AFX_CAPTURED_FILTER_H
#define AFX_CAPTURED_FILTER_H

#include <string.h>

#include "analogfx.h"
#include "dsp/lanes.h"

enum { CAPTURED_SPAN = 32, CAPTURED_ABREAST = 8 }; /* samples */

typedef struct {
    lanes tail_decay[AFX_CAPTURE_TAILS], tail_weight[AFX_CAPTURE_TAILS];
    double tap[AFX_CAPTURE_MAX_TAPS];
    int taps;
} captured_response;

typedef struct {
    lanes tail[AFX_CAPTURE_TAILS];
    lanes history[AFX_CAPTURE_MAX_TAPS + CAPTURED_SPAN], sum[CAPTURED_SPAN];
} captured_filter;

/* Up to CAPTURED_SPAN samples, in place. A sample's sum has one order, wherever in a call it is. */
static void captured_filter_run(captured_filter *filter, const captured_response *response,
                                lanes *audio, int samples) {
    const int taps = response->taps;
    lanes *now = filter->history + taps, tail[AFX_CAPTURE_TAILS];
    UNROLL for (int k = 0; k < AFX_CAPTURE_TAILS; k++) tail[k] = filter->tail[k];
    for (int n = 0; n < samples; n++) {
        const lanes x = now[n] = audio[n];
        lanes sum = lanes_of(0);
        UNROLL for (int k = 0; k < AFX_CAPTURE_TAILS; k++) {
            tail[k] = response->tail_decay[k] * tail[k] + x;
            sum += response->tail_weight[k] * tail[k];
        }
        filter->sum[n] = sum;
    }
    UNROLL for (int k = 0; k < AFX_CAPTURE_TAILS; k++) filter->tail[k] = tail[k];

    for (int first = 0; first < samples; first += CAPTURED_ABREAST) {
        lanes sum[CAPTURED_ABREAST];
        UNROLL for (int n = 0; n < CAPTURED_ABREAST; n++) sum[n] = filter->sum[first + n];
        for (int k = 0; k < taps; k++) {
            const lanes *past = now + first - k, tap = lanes_of(response->tap[k]);
            UNROLL for (int n = 0; n < CAPTURED_ABREAST; n++) sum[n] += tap * past[n];
        }
        UNROLL for (int n = 0; n < CAPTURED_ABREAST; n++) {
            if (first + n < samples) audio[first + n] = sum[n];
        }
    }
    memmove(filter->history, filter->history + samples, taps * sizeof(lanes));
}

#endif
