/* Lets a test call the devices with no solver. */
#include <string.h>

#include "effects/circuit/devices/devices.h"

void probe_respond(const void *packed, const double volts[], int count, void *responses) {
    device_group group;
    memcpy(&group, packed, sizeof group);
    for (int n = 0; n < count; n++) {
        lanes v;
        memcpy(&v, volts + n * LANES, sizeof v);
        const port_past past = {.volts = v};
        const port_response out = devices_respond(&group, &past, v);
        memcpy((char *)responses + n * sizeof out, &out, sizeof out);
    }
}
