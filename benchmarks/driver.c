/* Calls the engine block after block, as a sound card's driver does, with no Python in between. */
#include "analogfx.h"

typedef bool process_function(afx_engine *, const float *, float *, size_t);
typedef bool post_function(afx_engine *, const afx_command *);

/* Stereo, in whole blocks, each after its share of the commands. False if the engine refused. */
bool drive(process_function *process, post_function *post, afx_engine *engine, const float *in,
           float *out, const afx_command *commands, size_t blocks, size_t block_frames,
           size_t commands_per_block) {
    for (size_t block = 0; block < blocks; block++) {
        for (size_t k = 0; k < commands_per_block; k++)
            if (!post(engine, commands++)) return false;
        if (!process(engine, in + 2 * block * block_frames, out, block_frames)) return false;
    }
    return true;
}
