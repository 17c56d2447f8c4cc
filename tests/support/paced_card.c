/* An ALSA plug-in that is as strict as hardware: one rate, one width, and a clock of its own.
 *
 * Each input socket n, from 1, hears 1 kHz at an amplitude of 0.2 / n. The output is added to the
 * file `plug`, and the card is there only while that file is. */
#define PIC
#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>
#include <math.h>
#include <stdbool.h>
#include <sys/stat.h>
#include <sys/timerfd.h>

typedef struct {
    snd_pcm_ioplug_t pcm;
    int plug;
    uint64_t ticks, heard; /* milliseconds since the start, and frames of the tone so far */
} card;

/* The timer also runs before the start, to wake whoever waits to write the first block. */
static int restart_clock(snd_pcm_ioplug_t *pcm) {
    ((card *)pcm)->ticks = 0;
    return timerfd_settime(pcm->poll_fd, 0, &(struct itimerspec){{0, 1000000}, {0, 1000000}}, NULL);
}

static int stop(snd_pcm_ioplug_t *pcm) { return 0; }

static bool is_unplugged(const card *c) {
    struct stat file;
    return fstat(c->plug, &file) || !file.st_nlink;
}

/* A reader or writer that is late is waited for, so that the card itself loses nothing. */
static snd_pcm_sframes_t position(snd_pcm_ioplug_t *pcm) {
    card *c = (card *)pcm;
    uint64_t ticks;
    if (read(pcm->poll_fd, &ticks, sizeof ticks) > 0) c->ticks += ticks;
    const bool records = pcm->stream == SND_PCM_STREAM_CAPTURE;
    const uint64_t furthest = pcm->appl_ptr + (records ? pcm->buffer_size : 0);
    const uint64_t due = c->ticks * pcm->rate / 1000;
    return (snd_pcm_sframes_t)(due < furthest ? due : furthest);
}

static snd_pcm_sframes_t transfer(snd_pcm_ioplug_t *pcm, const snd_pcm_channel_area_t *areas,
                                  snd_pcm_uframes_t offset, snd_pcm_uframes_t frames) {
    card *c = (card *)pcm;
    float *samples = (float *)areas->addr + offset * pcm->channels;
    if (pcm->stream == SND_PCM_STREAM_PLAYBACK)
        return write(c->plug, samples, frames * pcm->channels * sizeof(float)) < 0 ? -EIO : frames;
    for (snd_pcm_uframes_t i = 0; i < frames; i++, c->heard++)
        for (unsigned n = 1; n <= pcm->channels; n++)
            *samples++ = 0.2 / n * sin(2 * M_PI * 1000 * c->heard / pcm->rate);
    return frames;
}

static int events(snd_pcm_ioplug_t *pcm, struct pollfd *fds, unsigned count, unsigned short *got) {
    if (is_unplugged((card *)pcm)) { /* as the kernel reports it */
        *got = POLLERR;
        return snd_pcm_ioplug_set_state(pcm, SND_PCM_STATE_DISCONNECTED);
    }
    const bool ready = snd_pcm_avail_update(pcm->pcm) >= (snd_pcm_sframes_t)pcm->period_size;
    *got = !ready ? 0 : pcm->stream == SND_PCM_STREAM_CAPTURE ? POLLIN : POLLOUT;
    return 0;
}

static int release(snd_pcm_ioplug_t *pcm) {
    close(pcm->poll_fd);
    close(((card *)pcm)->plug);
    free(pcm);
    return 0;
}

static const char *setting(snd_config_t *conf, const char *key) {
    const char *text = "";
    if (!snd_config_search(conf, key, &conf)) snd_config_get_string(conf, &text);
    return text;
}

SND_PCM_PLUGIN_DEFINE_FUNC(paced) {
    static const snd_pcm_ioplug_callback_t callbacks = {.start = restart_clock,
                                                        .stop = stop,
                                                        .prepare = restart_clock,
                                                        .pointer = position,
                                                        .transfer = transfer,
                                                        .poll_revents = events,
                                                        .close = release};
    const int plug = open(setting(conf, "plug"), O_WRONLY | O_APPEND);
    if (plug < 0) return -ENODEV;
    card *c = calloc(1, sizeof *c);
    c->plug = plug;
    c->pcm = (snd_pcm_ioplug_t){.version = SND_PCM_IOPLUG_VERSION,
                                .name = "paced",
                                .flags = SND_PCM_IOPLUG_FLAG_BOUNDARY_WA,
                                .callback = &callbacks,
                                .poll_fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK),
                                .poll_events = POLLIN};
    const int error = snd_pcm_ioplug_create(&c->pcm, name, stream, mode);
    if (error) return error;
    const unsigned only[][2] = {{SND_PCM_IOPLUG_HW_ACCESS, SND_PCM_ACCESS_RW_INTERLEAVED},
                                {SND_PCM_IOPLUG_HW_FORMAT, SND_PCM_FORMAT_FLOAT},
                                {SND_PCM_IOPLUG_HW_CHANNELS, atoi(setting(conf, "sockets"))},
                                {SND_PCM_IOPLUG_HW_RATE, atoi(setting(conf, "rate_hz"))}};
    for (size_t k = 0; k < sizeof only / sizeof *only; k++)
        snd_pcm_ioplug_set_param_list(&c->pcm, only[k][0], 1, &only[k][1]);
    snd_pcm_ioplug_set_param_minmax(&c->pcm, SND_PCM_IOPLUG_HW_PERIOD_BYTES, 128, 1 << 20);
    snd_pcm_ioplug_set_param_minmax(&c->pcm, SND_PCM_IOPLUG_HW_PERIODS, 2, 32);
    *pcmp = c->pcm.pcm;
    return 0;
}
SND_PCM_PLUGIN_SYMBOL(paced);
