/* The nonlinear part of the B sources in one group of ports, and their step limiter. */
#ifndef AFX_CIRCUIT_BEHAVIOUR_H
#define AFX_CIRCUIT_BEHAVIOUR_H

#include "effects/circuit/devices/ports.h"
#include "lane_machine.h"

/* Two routines follow: one for the currents, and one for what the limiter watches. */
typedef struct {
    _Alignas(lanes) uint32_t limiter_at; /* in bytes from here */
    uint32_t climbs;                     /* whether it watches an exponential */
} behaviour;

/* [audio thread] Adds the sources' currents and their derivatives. `inputs` has the time in
 * seconds, and then the values that depend on knobs. */
INLINE void behaviour_respond(const behaviour *sources, const double *inputs, lanes v,
                              port_response *out) {
    lanes r[LANE_REGISTERS];
    routine_run((const routine *)(sources + 1), inputs, &v, r);
    out->amps += r[AMPS_REGISTER];
    UNROLL for (int x = 0; x < LANES; x++) out->siemens[x] += r[SIEMENS_REGISTER + x];
}

/* The share of a step that ends in the middle of a window, if the whole would hop over it. */
INLINE lanes share_to_window(lanes from, lanes to) {
    const lanes nearer = lanes_min(lanes_abs(from), lanes_abs(to));
    const lane_bits hops = lanes_positive(-from * to) & lanes_above(nearer, lanes_of(1));
    return lanes_select(hops, from / (from - to), lanes_of(1));
}

/* The share of a step that gives an exponential the value which its tangent promised. */
INLINE lanes share_of_climb(lanes from, lanes to) {
    const lanes start = lanes_max(from, lanes_of(0)), climb = to - start;
    const lane_bits steep = lanes_above(climb, lanes_of(1));
    if (!lanes_any(steep)) return lanes_of(1);
    const lanes reached = start + LN_2 * lanes_log2(1 + climb);
    return lanes_select(steep, (reached - from) / (to - from), lanes_of(1));
}

/* Its registers take 64 kB of stack. Inlined, they would be in every caller's frame, and Windows
 * touches each page of a frame on each call. */
NEVER_INLINE void behaviour_shorten(const behaviour *sources, const double *inputs, bool windows,
                                    const lanes *from, lanes *to) {
    const routine *limiter = (const routine *)((const char *)sources + sources->limiter_at);
    if (!limiter->length) return;
    lanes before[LANE_REGISTERS], after[LANE_REGISTERS], least = lanes_of(1);
    routine_run(limiter, inputs, from, before);
    routine_run(limiter, inputs, to, after);
    const instruction *at = routine_code(limiter);
    for (const instruction *end = at + limiter->length; at < end; at++) {
        lanes share;
        if (at->operation == OP_CLIMB)
            share = share_of_climb(before[at->to], after[at->to]);
        else if (at->operation == OP_WINDOW && windows)
            share = share_to_window(before[at->to], after[at->to]);
        else
            continue;
        if (at->c & 1) least = lanes_min(share, least);
        if (at->c & 2) least = lanes_min(lanes_swap(share), least);
        if (at->c & 4) least = lanes_min(lanes_swap_halves(share), least);
        if (at->c & 8) least = lanes_min(lanes_swap(lanes_swap_halves(share)), least);
    }
    *to = lanes_select(lanes_above(lanes_of(1), least), *from + least * (*to - *from), *to);
}

/* [audio thread] How far Newton's step number `step`, from 0, may go.
 * Some steps may hop over a window: a Schmitt trigger has to, and most samples need only the first.
 */
INLINE lanes behaviour_limit(const behaviour *sources, const double *inputs, int step, lanes from,
                             lanes to) {
    const bool windows = step % 7 != 0;
    if (windows || sources->climbs) behaviour_shorten(sources, inputs, windows, &from, &to);
    return to;
}

#endif
