/* Deeply nested trees and terms need more than the usual 8 MB of stack. If the limit cannot
   be raised, such input ends in an error, not in a verdict. */

#include <caml/mlvalues.h>
#include <sys/resource.h>

value raise_stack_limit(value unit) {
  const rlim_t wanted = (rlim_t)1 << 30;
  struct rlimit limit;
  if (getrlimit(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur < wanted) {
    limit.rlim_cur = limit.rlim_max < wanted ? limit.rlim_max : wanted;
    setrlimit(RLIMIT_STACK, &limit);
  }
  return unit;
}
