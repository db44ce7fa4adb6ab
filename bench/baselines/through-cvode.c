// Times SUNDIALS' CVODE on one stiff system: BDF, with a dense solver and a Jacobian by differences.
// The compiler's flags define EQUATIONS, START, END and ABSOLUTE. The solver is made once, and set back for each run.
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <time.h>

static const double start[] = {START};
static long evaluations;

static int derivative(double time, N_Vector state, N_Vector slope, void *unused) {
  const double *y = NV_DATA_S(state);
  double *d = NV_DATA_S(slope);
  evaluations++;
  EQUATIONS
  return 0;
}

int main(int count, char **words) {
  const int runs = atoi(words[1]), size = sizeof start / sizeof *start;
  SUNContext context;
  SUNContext_Create(0, &context);
  N_Vector state = N_VNew_Serial(size, context);
  SUNMatrix matrix = SUNDenseMatrix(size, size, context);
  void *solver = CVodeCreate(CV_BDF, context);
  N_VConst(0, state);
  CVodeInit(solver, derivative, 0, state);
  CVodeSStolerances(solver, 1e-6, ABSOLUTE);
  CVodeSetMaxNumSteps(solver, 100000);
  CVodeSetLinearSolver(solver, SUNLinSol_Dense(state, matrix, context), matrix);
  const clock_t began = clock();
  for (int run = 0; run < runs; run++) {
    double reached;
    memcpy(NV_DATA_S(state), start, sizeof start);
    CVodeReInit(solver, 0, state);
    if (CVode(solver, END, state, &reached, CV_NORMAL) < 0) return 1;
  }
  printf("%.9g %ld", (double)(clock() - began) / CLOCKS_PER_SEC / runs, evaluations / runs);
  for (int i = 0; i < size; i++) printf(" %.17g", NV_Ith_S(state, i));
  return 0;
}
