/* Sweeps the network for as many frequencies as fit in memory, then visits the receivers. */
#include "raytd/plane/edges/method.h"

#include "common/constants.h"
#include "common/interrupt.h"
#include "common/memory.h"
#include "raytd/plane/edges/doubts.h"
#include "raytd/plane/edges/outputs.h"

#include <omp.h>

/* Rays are listed at a tone that comes first; the table's other tones and the bins follow. */
typedef struct {
    double frequency;
    long row, bin; /* the output frequency or waveform bin that it fills, or NONE */
    Sweep sweep, baseline;
    Sweep check; /* by edges_check_carrier, if that differs */
} Task;

typedef struct {
    const EdgeScene *scene;
    Site *const *sites;
    size_t site_count;
    Task *tasks;
    size_t task_count, first, end; /* the batch in hand */
    double complex *spectra;       /* [site, bin] the diffracted field, or NULL */
} Batches;

static Status list_tasks(Batches *batches) {
    const Job *job = batches->scene->job;
    const Case *problem = job->problem;
    const size_t bins =
        job->synthesizer && batches->scene->network.set.count > 0 ? job->axes.bin_count : 0;
    TRY(ALLOCATE(batches->tasks, job->gain_count + problem->frequency_count + bins));
    if (bins > 0)
        TRY(ALLOCATE(batches->spectra, batches->site_count * bins));
    Task *tasks = batches->tasks;
    size_t count = 0;
    for (size_t g = 0; g < job->gain_count; g++)
        tasks[count++] = (Task){.frequency = paths_gain_frequency(problem, g), NONE, NONE};
    for (size_t f = 0; f < problem->frequency_count; f++) {
        const double frequency = problem->frequencies[f];
        if (job->gain_count > 0 && tasks[0].row == NONE && tasks[0].frequency == frequency)
            tasks[0].row = (long)f;
        else
            tasks[count++] = (Task){.frequency = frequency, (long)f, NONE};
    }
    for (size_t b = 0; b < bins; b++)
        tasks[count++] = (Task){.frequency = (b + 1) * job->axes.frequency_step, NONE, (long)b};
    batches->task_count = count;
    return STATUS_OK;
}

static Status run_sweeps(const EdgeScene *scene, Task *task) {
    const RaySettings *rays = &scene->job->problem->rays;
    TRY(sweep_run(&scene->network, edges_carrier(scene, task->frequency, rays->slope),
                  rays->diffractions, &task->sweep));
    Carrier check;
    if (task->row != NONE && edges_check_carrier(scene, task->frequency, &check))
        TRY(sweep_run(&scene->network, check, rays->diffractions, &task->check));
    if (task->row == NONE || !rays->slope)
        return STATUS_OK;
    return sweep_run(&scene->network, edges_carrier(scene, task->frequency, false),
                     rays->diffractions, &task->baseline);
}

/* With fewer tones than threads, each sweep shares its own work. */
static Status sweep_batch(Batches *batches) {
    int failure = STATUS_OK;
    const bool shared = batches->end - batches->first >= (size_t)omp_get_max_threads();
#pragma omp parallel for schedule(dynamic) reduction(max : failure) if (shared)
    for (size_t t = batches->first; t < batches->end; t++) {
        const int status = run_sweeps(batches->scene, &batches->tasks[t]);
        failure = status > failure ? status : failure;
    }
    return (Status)failure;
}

/* A receiver's field by edges_check_carrier. */
static double complex check_field(const Task *task, const LegSet *set,
                                  const double complex *fields) {
    double complex field = 0;
    for (size_t l = 0; l < set->count; l++) {
        const Leg *leg = &set->legs[l];
        if (task->check.network && leg->from != NONE)
            field += sweep_receive(&task->check, set, leg, NULL);
        else if (leg->fades[FADE_EARLY] > 0)
            field += fields[l] * (leg->fades[FADE_EARLY] / leg->fades[FADE_LATE]);
    }
    return field;
}

static void answer_row(const EdgeScene *scene, const Task *task, const LegSet *set,
                       double clearance, double complex *fields, Site *site) {
    Answer answer = {.free_field = job_free_field(scene->job, site, wavenumber(task->frequency))};
    for (size_t l = 0; l < set->count; l++) {
        const Leg *leg = &set->legs[l];
        fields[l] = sweep_receive(&task->sweep, set, leg, NULL);
        answer.field += fields[l];
        answer.baseline += leg->from == NONE || !task->baseline.network
                               ? fields[l]
                               : sweep_receive(&task->baseline, set, leg, NULL);
    }
    answer.doubts =
        doubts_of_row(scene, &task->sweep, set, fields, check_field(task, set, fields), clearance);
    job_answer(scene->job, site, task->row, answer);
}

static double complex diffracted_field(const Sweep *sweep, const LegSet *set) {
    double complex field = 0;
    for (size_t l = 0; l < set->count; l++)
        if (set->legs[l].from != NONE)
            field += sweep_receive(sweep, set, &set->legs[l], NULL);
    return field;
}

static Status list_paths(const Batches *batches, const LegSet *set, Site *site) {
    const size_t count = batches->scene->job->gain_count;
    const Sweep **sweeps = NULL;
    TRY(ALLOCATE(sweeps, count));
    for (size_t g = 0; g < count; g++)
        sweeps[g] = &batches->tasks[g].sweep;
    const Status status = edges_list_paths(batches->scene, sweeps, set, site);
    free(sweeps);
    return status;
}

static Status serve(const Batches *batches, Vec2 place, const LegSet *set, double complex *fields,
                    Site *site) {
    const EdgeScene *scene = batches->scene;
    const Job *job = scene->job;
    const double clearance = doubts_clearance(scene, place);
    double complex *spectrum =
        batches->spectra ? batches->spectra + site->number * job->axes.bin_count : NULL;
    for (size_t t = batches->first; t < batches->end; t++) {
        const Task *task = &batches->tasks[t];
        if (interrupt_signal())
            return STATUS_INTERRUPTED;
        if (task->row != NONE)
            answer_row(scene, task, set, clearance, fields, site);
        if (task->bin != NONE && spectrum)
            spectrum[task->bin] = diffracted_field(&task->sweep, set);
    }
    if (batches->first == 0 && job->gain_count > 0)
        TRY(list_paths(batches, set, site));
    if (batches->end == batches->task_count && job->synthesizer)
        TRY(edges_make_waveform(scene, set, spectrum, site));
    return STATUS_OK;
}

static Status visit(const void *context, Site *site) {
    const Batches *batches = context;
    const Vec2 place = edges_place(batches->scene, site);
    LegSet set = {0};
    double complex *fields = NULL;
    Status status = network_reach(&batches->scene->network, place, &set);
    for (size_t l = 0; l < set.count; l++) /* components belong to the receiver's own horizon */
        set.legs[l].arrival =
            frame_level(&batches->scene->job->frame, site->position, set.legs[l].arrival);
    if (status == STATUS_OK)
        status = ALLOCATE(fields, set.count);
    if (status == STATUS_OK)
        status = serve(batches, place, &set, fields, site);
    free(fields);
    leg_set_release(&set);
    return status;
}

static Status run_batch(Batches *batches) {
    const double total = batches->task_count;
    Status status = sweep_batch(batches);
    if (status == STATUS_OK)
        status = job_visit(batches->sites, batches->site_count, visit, batches,
                           batches->first / total, (batches->end - batches->first) / total);
    for (size_t t = batches->first; t < batches->end; t++) {
        sweep_release(&batches->tasks[t].sweep);
        sweep_release(&batches->tasks[t].baseline);
        sweep_release(&batches->tasks[t].check);
    }
    return status;
}

Status edges_solve(const EdgeScene *scene, Site *const *sites, size_t count) {
    Batches batches = {.scene = scene, .sites = sites, .site_count = count};
    const Carrier carrier = edges_carrier(scene, 1, scene->job->problem->rays.slope);
    const size_t size = (size_t)fmax(EDGES_BATCH_BYTES / sweep_bytes(&scene->network, &carrier),
                                     fmax(scene->job->gain_count, 1));
    for (size_t i = 0; i < count; i++)
        sites[i]->number = i;
    Status status = list_tasks(&batches);
    for (; status == STATUS_OK && batches.first < batches.task_count; batches.first = batches.end) {
        batches.end =
            batches.first + size < batches.task_count ? batches.first + size : batches.task_count;
        status = run_batch(&batches);
    }
    free(batches.tasks);
    free(batches.spectra);
    return status;
}
