/* Lets test_machines.py run both machines on their own. */
#include <string.h>

#include "effects/circuit/expression/behaviour.h"

void probe_values(const instruction *code, int length, double *registers) {
    program_run(code, length, registers);
}

/* `out` gets the currents, and then the four rows of slopes. */
void probe_respond(const void *data, size_t bytes, const double *volts, double *out) {
    static lanes aligned[4096];
    const double time_s = 0;
    lanes v;
    port_response response = {0};
    memcpy(aligned, data, bytes), memcpy(&v, volts, sizeof v);
    behaviour_respond((const behaviour *)aligned, &time_s, v, &response);
    memcpy(out, &response.amps, sizeof v), memcpy(out + LANES, response.siemens, LANES * sizeof v);
}
