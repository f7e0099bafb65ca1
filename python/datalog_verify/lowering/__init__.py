"""From a dialect's program to the rules, facts and hints that the kernel reads."""
