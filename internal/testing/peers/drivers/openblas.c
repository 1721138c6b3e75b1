// Times OpenBLAS on the work of the benchmarks in internal/numeric/kernel.
//
//   gcc -O1 -o openblas openblas.c $(pkg-config --cflags --libs openblas)
//   OPENBLAS_NUM_THREADS=1 openblas MulVec|AddMulVecT|Gram|Cholesky M N SECONDS
//
// It prints GFLOP/s and the name of OpenBLAS's routines. Rows start on cache
// lines, as ours do. Gram and Cholesky report the faster of the two triangles,
// and Cholesky includes the copy that restores the matrix.

#include <cblas.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

void dpotrf_(const char* triangle, const blasint* n, double* a, const blasint* stride, blasint* info, size_t);

static blasint m, n;
static double *a, *square, *u, *v;  // m×n, m×m, m and n
static int upper;

static void fail(const char* why) {
  fprintf(stderr, "%s\n", why);
  exit(2);
}

static blasint stride(blasint columns) { return (columns + 7) / 8 * 8; }

static double* matrix(blasint rows, blasint columns) {
  size_t count = (size_t)rows * stride(columns);
  double* x = aligned_alloc(64, count * sizeof *x);
  if (!x) fail("out of memory");
  for (size_t i = 0; i < count; i++) x[i] = 2 * drand48() - 1;
  return x;
}

static void mul_vec(void) { cblas_dgemv(CblasRowMajor, CblasNoTrans, m, n, 1, a, stride(n), v, 1, 0, u, 1); }

static void add_mul_vec_t(void) { cblas_dgemv(CblasRowMajor, CblasTrans, m, n, 1, a, stride(n), u, 1, 1, v, 1); }

static void gram(void) {
  cblas_dsyrk(CblasRowMajor, upper ? CblasUpper : CblasLower, CblasNoTrans, m, n, 1, a, stride(n), 0, square, stride(m));
}

static void cholesky(void) {
  blasint step = stride(m), info;
  memcpy(square, a, (size_t)m * step * sizeof *a);
  dpotrf_(upper ? "U" : "L", &m, square, &step, &info, 1);
  if (info != 0) fail("the matrix is not positive definite");
}

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + 1e-9 * t.tv_nsec;
}

// Calls per second, after one to warm up. Batches grow to keep the clock's cost out.
static double rate(void (*call)(void), double seconds) {
  call();
  double began = now(), elapsed;
  long calls = 0;
  do {
    for (long left = 1 + calls / 4; left > 0; left--, calls++) call();
  } while ((elapsed = now() - began) < seconds);
  return calls / elapsed;
}

static double best_rate(void (*call)(void), double seconds) {
  double first = rate(call, seconds);
  upper = 1;
  double second = rate(call, seconds);
  return first > second ? first : second;
}

int main(int argc, char** argv) {
  if (argc != 5 || (m = atoi(argv[2])) < 1 || (n = atoi(argv[3])) < 1) fail("usage: openblas KERNEL M N SECONDS");
  const char* kernel = argv[1];
  double seconds = atof(argv[4]), entries = (double)m * n, flops = 0;
  a = matrix(m, n), square = matrix(m, m), u = matrix(1, m), v = matrix(1, n);
  if (!strcmp(kernel, "MulVec")) {
    flops = 2 * entries * rate(mul_vec, seconds);
  } else if (!strcmp(kernel, "AddMulVecT")) {
    flops = 2 * entries * rate(add_mul_vec_t, seconds);
  } else if (!strcmp(kernel, "Gram")) {
    flops = m * entries * best_rate(gram, seconds);
  } else if (!strcmp(kernel, "Cholesky") && m == n) {
    for (size_t i = 0; i < (size_t)m; i++) a[i * stride(m) + i] = m;  // dominant, whichever triangle is read
    flops = m * entries / 3 * best_rate(cholesky, seconds);
  } else {
    fail("the kernel is MulVec, AddMulVecT, Gram, or Cholesky with M = N");
  }
  printf("%g %s\n", flops / 1e9, openblas_get_corename());
  return 0;
}
