/* Runs one effect where there is no Python:
 *
 *   arm_runner RATE_HZ CHANNELS EFFECT OVERSAMPLE DATA_BYTES [CONTROL VALUE]...
 *
 * A knob that the data brings goes by its number.
 * It reads the effect's data, then filters interleaved floats to standard output. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "analogfx.h"

enum { FIRST_CONTROL = 6, BLOCK_FRAMES = 1000 };

static void require(bool condition, const char *what) {
    if (condition) return;
    fprintf(stderr, "Bad or missing: %s\n", what);
    exit(1);
}

static afx_chain *chain_of(int count, char **words) {
    require(count >= FIRST_CONTROL && (count - FIRST_CONTROL) % 2 == 0, "arguments");
    afx_chain *chain = afx_chain_new(atof(words[1]), atoi(words[2]), atoi(words[2]), false);
    require(chain, "rate or channels");

    const size_t length = (size_t)atol(words[5]);
    void *data = aligned_alloc(64, (length / 64 + 1) * 64); /* the chain borrows it to the end */
    require(data && fread(data, 1, length, stdin) == length, "data");
    const int slot = afx_chain_append(chain, words[3], atoi(words[4]), data, length);
    require(slot >= 0, words[3]);

    for (int k = FIRST_CONTROL; k < count; k += 2) {
        const int control =
            isdigit(*words[k]) ? afx_chain_slot_facts(chain, slot).first_model_knob + atoi(words[k])
                               : afx_chain_find_control(chain, slot, words[k]);
        require(control >= 0, words[k]);
        afx_chain_set(chain, slot, control, atof(words[k + 1]));
    }
    afx_chain_reset(chain);
    return chain;
}

int main(int count, char **words) {
    afx_chain *chain = chain_of(count, words);
    const size_t frame_bytes = (size_t)atoi(words[2]) * sizeof(float);
    static float block[BLOCK_FRAMES * AFX_MAX_CHANNELS];
    for (size_t frames; (frames = fread(block, frame_bytes, BLOCK_FRAMES, stdin));) {
        afx_chain_process(chain, block, block, frames);
        require(fwrite(block, frame_bytes, frames, stdout) == frames, "output");
    }
    afx_chain_free(chain);
}
