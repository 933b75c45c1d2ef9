/* A halo exchange by PETSc's star forest. The program `halos` loads this as a shared library, so
 * that PETSc takes turns with the other methods, on the same arrays and with the same checks. */

#include <petscsf.h>

#define CHECK(call) PetscCallAbort(PETSC_COMM_WORLD, call)

/* Entry leaves[i] of an array of `len` entries is a ghost of entry roots[i] on rank ranks[i]. */
PetscSF forest_create(int len, int count, const int *leaves, const int *ranks, const int *roots) {
    if (!PetscInitializeCalled) CHECK(PetscInitializeNoArguments());
    PetscInt *local;
    PetscSFNode *remote;
    CHECK(PetscMalloc1(count, &local));
    CHECK(PetscMalloc1(count, &remote));
    for (int i = 0; i < count; i++) {
        local[i] = leaves[i];
        remote[i] = (PetscSFNode){.rank = ranks[i], .index = roots[i]};
    }
    PetscSF forest;
    CHECK(PetscSFCreate(PETSC_COMM_WORLD, &forest));
    CHECK(PetscSFSetGraph(forest, len, count, local, PETSC_OWN_POINTER, remote, PETSC_OWN_POINTER));
    CHECK(PetscSFSetUp(forest));
    return forest;
}

/* Fills the ghosts of all arrays, whose messages are in flight together. */
void forest_fill(PetscSF forest, int count, double *const *arrays) {
    for (int i = 0; i < count; i++)
        CHECK(PetscSFBcastBegin(forest, MPI_DOUBLE, arrays[i], arrays[i], MPI_REPLACE));
    for (int i = 0; i < count; i++)
        CHECK(PetscSFBcastEnd(forest, MPI_DOUBLE, arrays[i], arrays[i], MPI_REPLACE));
}

/* Adds the ghosts to their owners. */
void forest_sum(PetscSF forest, double *array) {
    CHECK(PetscSFReduceBegin(forest, MPI_DOUBLE, array, array, MPI_SUM));
    CHECK(PetscSFReduceEnd(forest, MPI_DOUBLE, array, array, MPI_SUM));
}

void forest_destroy(PetscSF forest) { CHECK(PetscSFDestroy(&forest)); }
