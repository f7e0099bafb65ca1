/* What the checker's process needs before Lean's runtime starts.

   The runtime ends with status 1 when memory runs out, and status 1 is a verdict. It also goes on
   after a panic. Here every such fault becomes an answer of the kind `failed`, with status 3. */

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#define FAILURE(cause) "{\"version\":1,\"error\":{\"kind\":\"failed\",\"message\":\"" cause "\"}}\n"

static void fail(int signal_number) {
  (void)signal_number;
  const char *answer = errno == ENOMEM || errno == EAGAIN
                           ? FAILURE("out of memory")
                           : FAILURE("out of memory for the stack, or an internal fault");
  ssize_t written = write(STDOUT_FILENO, answer, strlen(answer));
  (void)written; /* The status tells it in any case. */
  _exit(3);
}

void *lean_internal_set_thread_stack_size(size_t bytes);

/* Deep terms need a large stack, but two of 1 GiB would not fit under a limit on addresses. */
static void choose_stack_size(void) {
  rlim_t bytes = (rlim_t)1 << 30;
  struct rlimit addresses;
  if (getrlimit(RLIMIT_AS, &addresses) == 0 && addresses.rlim_cur / 16 < bytes)
    bytes = addresses.rlim_cur / 16;
  lean_internal_set_thread_stack_size(bytes);
}

__attribute__((constructor)) static void prepare(void) {
  struct sigaction action = {.sa_handler = fail, .sa_flags = SA_ONSTACK};
  setenv("LEAN_ABORT_ON_PANIC", "1", 1);
  setenv("LEAN_BACKTRACE", "0", 1);
  sigaction(SIGABRT, &action, NULL);
  sigaction(SIGSEGV, &action, NULL);
  signal(SIGXFSZ, SIG_IGN); /* A file that grows too large is then an ordinary error. */
  choose_stack_size();
#ifdef __GLIBC__
  mallopt(M_ARENA_MAX, 1); /* A thread's own heap would grow by one system call for each page. */
#endif
}
