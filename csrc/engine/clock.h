#ifndef AFX_CLOCK_H
#define AFX_CLOCK_H

#include <stdint.h>

/* [any thread] The time since some moment in the past. It never jumps. */
uint64_t afx_now_ns(void);

#endif
