/* A C program with struct datatypes of its own: rank 1 of the tests in peers.rs.
 *
 * Rank 0 sends requests of three ints: an action, a struct and a count. */
#include <mpi.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

enum { STOP, REPLY, BROADCAST, ALL_GATHER };
enum { SAMPLE, ATOM, SEGMENT };

struct sample { double weight; int id; };
struct atom { uint8_t kind; double position[3]; int16_t charge; double phase[2]; };
struct segment { double start; int unsent; double end; };

static MPI_Datatype describe(int n, int *lens, MPI_Aint *offsets, MPI_Datatype *types, int size) {
    MPI_Datatype fields, resized;
    MPI_Type_create_struct(n, lens, offsets, types, &fields);
    MPI_Type_create_resized(fields, 0, size, &resized);
    MPI_Type_commit(&resized);
    MPI_Type_free(&fields);
    return resized;
}

/* Changes every field, so that a reply shows that each one arrived in its place. */
static void advance(int which, void *data, int count) {
    for (int i = 0; i < count; i++) {
        if (which == SAMPLE) {
            struct sample *sample = (struct sample *)data + i;
            sample->weight += 1, sample->id += 1;
        } else if (which == ATOM) {
            struct atom *atom = (struct atom *)data + i;
            atom->kind += 1, atom->charge += 1, atom->phase[0] += 1, atom->phase[1] += 1;
            for (int axis = 0; axis < 3; axis++) atom->position[axis] += 1;
        } else {
            struct segment *segment = (struct segment *)data + i;
            segment->start += 1, segment->end += 1;
        }
    }
}

int main(int argc, char **argv) {
    int provided;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_MULTIPLE, &provided);
    size_t sizes[] = {sizeof(struct sample), sizeof(struct atom), sizeof(struct segment)};
    MPI_Datatype types[] = {
        describe(2, (int[]){1, 1},
                 (MPI_Aint[]){offsetof(struct sample, weight), offsetof(struct sample, id)},
                 (MPI_Datatype[]){MPI_DOUBLE, MPI_INT}, sizes[SAMPLE]),
        describe(4, (int[]){1, 3, 1, 2},
                 (MPI_Aint[]){offsetof(struct atom, kind), offsetof(struct atom, position),
                              offsetof(struct atom, charge), offsetof(struct atom, phase)},
                 (MPI_Datatype[]){MPI_UINT8_T, MPI_DOUBLE, MPI_INT16_T, MPI_DOUBLE}, sizes[ATOM]),
        describe(2, (int[]){1, 1},
                 (MPI_Aint[]){offsetof(struct segment, start), offsetof(struct segment, end)},
                 (MPI_Datatype[]){MPI_DOUBLE, MPI_DOUBLE}, sizes[SEGMENT]),
    };
    for (;;) {
        int request[3];
        MPI_Recv(request, 3, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        int action = request[0], which = request[1], count = request[2];
        if (action == STOP) break;
        void *data = calloc(2 * count + 1, sizes[which]);
        MPI_Datatype type = types[which];
        if (action == REPLY) {
            MPI_Recv(data, count, type, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            advance(which, data, count);
            MPI_Send(data, count, type, 0, 0, MPI_COMM_WORLD);
        } else if (action == BROADCAST) {
            MPI_Bcast(data, count, type, 0, MPI_COMM_WORLD);
            advance(which, data, count);
            MPI_Bcast(data, count, type, 1, MPI_COMM_WORLD);
        } else {
            /* It adds zeros, and replies with the share of rank 0. */
            MPI_Allgather(MPI_IN_PLACE, 0, type, data, count, type, MPI_COMM_WORLD);
            advance(which, data, count);
            MPI_Send(data, count, type, 0, 0, MPI_COMM_WORLD);
        }
        free(data);
    }
    for (int which = SAMPLE; which <= SEGMENT; which++) MPI_Type_free(&types[which]);
    return MPI_Finalize();
}
