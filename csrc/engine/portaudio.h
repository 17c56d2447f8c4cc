/* The few of PortAudio's constants that its callbacks need. */
#ifndef AFX_ENGINE_PORTAUDIO_H
#define AFX_ENGINE_PORTAUDIO_H

enum { PORTAUDIO_CONTINUE, PORTAUDIO_COMPLETE, PORTAUDIO_ABORT };
enum { PORTAUDIO_LOST_AUDIO = 0xf }; /* an underflow or overflow, of the input or the output */

#endif
