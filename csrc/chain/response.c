/* [main] Cutting an impulse response into the partitions of effects/ir/plan.h. */
#include "analogfx.h"
#include "effects/ir/plan.h"
#include "system/aligned.h"

/* Its two transforms cost about as much as this many partitions, so a stage must save more. */
enum { WORTH_A_STAGE = 40 };

/* A transform is done in one go. So partitions grow further only for a response that is so long
 * that the transform is still a small part of the work. */
enum { GROWTH = 8, MANY_PARTITIONS = 128, LONGEST_PARTITION = 16384 };

static int next_partition_frames(int frames, int response_frames, bool is_last) {
    frames *= GROWTH;
    while (is_last && response_frames / frames > MANY_PARTITIONS && frames < LONGEST_PARTITION)
        frames *= 2;
    return frames;
}

static ir_plan plan_for(int response_frames, int paths) {
    ir_plan plan = {.frames = response_frames, .paths = paths, .bytes = sizeof plan};
    for (int first = HEAD_FRAMES, frames = HEAD_FRAMES; first < response_frames;) {
        ir_stage *stage = &plan.stage[plan.stages++];
        const int next = next_partition_frames(frames, response_frames, plan.stages > 1);
        const bool hands_on =
            plan.stages < MAX_STAGES && response_frames > 2 * next + WORTH_A_STAGE * frames;
        const int end = hands_on ? 2 * next : response_frames;
        *stage = (ir_stage){
            .frames = frames,
            .partitions = (end - first + frames - 1) / frames,
            .first_frame = first,
            .fft_at = plan.bytes,
            .spectra_at = plan.bytes + (fft_plan_bytes(2 * frames) + 63) / 64 * 64,
        };
        plan.bytes = stage->spectra_at + (size_t)paths * stage_all_tiles(stage) * sizeof(tile);
        first = end, frames = next;
    }
    return plan;
}

static void transform_stage(ir_plan *plan, const ir_stage *stage, const float *taps, octet *work) {
    const int size = 2 * stage->frames;
    fft_plan *fft = (fft_plan *)((char *)plan + stage->fft_at);
    tile *spectra = (tile *)((char *)plan + stage->spectra_at);
    float *padded = (float *)work;
    fft_plan_for(fft, size);
    for (int path = 0; path < plan->paths; path++, taps += plan->frames) {
        for (int k = 0; k < stage->partitions; k++) {
            const int first = stage->first_frame + k * stage->frames;
            memset(padded, 0, (size_t)size * sizeof(float));
            for (int n = 0; n < stage->frames && first + n < plan->frames; n++)
                padded[n] = taps[first + n] / (float)size;
            fft_forward(fft, work, work + size / 8);
            stage_store(stage, spectra + path * stage_all_tiles(stage) + k, padded);
        }
    }
}

size_t afx_response_bytes(int frames, int paths) { return plan_for(frames, paths).bytes; }

bool afx_response_lay_out(const float *taps, int frames, int paths, double file_gain, void *data) {
    const ir_plan layout = plan_for(frames, paths);
    ir_plan *plan = aligned_new(64, layout.bytes + 4 * LONGEST_PARTITION * sizeof(float));
    if (!plan) return false;
    memset(plan, 0, layout.bytes);
    *plan = layout;
    plan->file_gain = file_gain;
    for (int path = 0; path < paths; path++) {
        for (int n = 0; n < HEAD_FRAMES && n < frames; n++)
            plan->head[path][n] = taps[(size_t)path * frames + n];
    }
    octet *work = (octet *)((char *)plan + layout.bytes);
    for (int k = 0; k < plan->stages; k++) transform_stage(plan, &plan->stage[k], taps, work);
    memcpy(data, plan, layout.bytes);
    aligned_free(plan);
    return true;
}
